//! Decodes the image's defmt log from standard input: `owatree-logs IMAGE`.

use std::error::Error;
use std::io::{self, Read, Write};
use std::process::ExitCode;

use defmt_decoder::{DecodeError, Table};

fn main() -> ExitCode {
    match decode() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("owatree-logs: {error}");
            ExitCode::FAILURE
        }
    }
}

fn decode() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os()
        .nth(1)
        .ok_or("usage: owatree-logs IMAGE")?;
    let image = std::fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    let table = Table::parse(&image)?.ok_or("the image holds no defmt table")?;
    let mut decoder = table.new_stream_decoder();
    let mut buffer = [0; 1024];
    loop {
        let count = io::stdin().read(&mut buffer)?;
        if count == 0 {
            return Ok(());
        }
        decoder.received(&buffer[..count]);
        loop {
            match decoder.decode() {
                Ok(frame) => writeln!(io::stdout(), "{}", frame.display(false))?,
                Err(DecodeError::Malformed) => writeln!(io::stdout(), "(a damaged log line)")?,
                Err(DecodeError::UnexpectedEof) => break,
            }
        }
    }
}
