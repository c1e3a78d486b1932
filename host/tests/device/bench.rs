//! A board on a socket of the test's own.

use std::fs::{self, File};
use std::io::{BufReader, ErrorKind, Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use owatree::Device;
use owatree_firmware::server::{Board, Buffers, serve};
use owatree_firmware::wire::{MAX_FRAME, Receiver, Refusal, Reply, Request, encode};
use tempfile::TempDir;

/// Long enough for a cold build of the image on a busy machine.
const PATIENCE: Duration = Duration::from_secs(600);

pub(crate) struct Bench {
    directory: TempDir,
    emulator: Option<Child>,
}

/// Sees each frame of a simulated board before it is sent, and may change it.
pub(crate) type Tamper = Box<dyn FnMut(&[u8]) -> Vec<u8> + Send>;

impl Bench {
    pub(crate) fn empty() -> Self {
        Self {
            directory: TempDir::new().unwrap(),
            emulator: None,
        }
    }

    pub(crate) fn simulated() -> Self {
        Self::tampered(Box::new(<[u8]>::to_vec))
    }

    pub(crate) fn tampered(mut tamper: Tamper) -> Self {
        let bench = Self::empty();
        let listener = UnixListener::bind(bench.socket()).unwrap();
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                simulate(stream.try_clone().unwrap(), stream, &mut tamper);
            }
        });
        bench
    }

    pub(crate) fn qemu() -> Self {
        Self::emulated(&[])
    }

    pub(crate) fn emulated(options: &[&str]) -> Self {
        let mut bench = Self::empty();
        let log = File::create(bench.path("log")).unwrap();
        let emulator = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../ci/qemu"))
            .args(options)
            .arg(bench.socket())
            .stdin(Stdio::null())
            .stdout(log.try_clone().unwrap())
            .stderr(log)
            .spawn();
        bench.emulator = Some(emulator.unwrap());
        let socket = bench.socket();
        wait_until("the socket", || {
            assert!(
                bench
                    .emulator
                    .as_mut()
                    .unwrap()
                    .try_wait()
                    .unwrap()
                    .is_none(),
                "ci/qemu ended"
            );
            UnixStream::connect(&socket).is_ok()
        });
        // Bytes that arrive before the UART is enabled are lost.
        bench.device();
        bench
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    pub(crate) fn socket(&self) -> PathBuf {
        self.path("uart")
    }

    pub(crate) fn device(&self) -> Device {
        Device::open(self.socket()).unwrap()
    }

    pub(crate) fn line(&self) -> Line {
        let stream = UnixStream::connect(self.socket()).unwrap();
        stream
            .set_read_timeout(Some(Duration::from_secs(30)))
            .unwrap();
        Line(BufReader::new(stream))
    }

    pub(crate) fn log(&self) -> String {
        fs::read_to_string(self.path("log")).unwrap_or_default()
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        if let Some(mut emulator) = self.emulator.take() {
            let _ = emulator.kill();
            let _ = emulator.wait();
        }
        if thread::panicking() {
            let log = self.log();
            let last: Vec<_> = log.lines().rev().take(20).collect();
            last.iter()
                .rev()
                .for_each(|line| eprintln!("board: {line}"));
        }
    }
}

pub(crate) fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let started = Instant::now();
    while !done() {
        assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(20));
    }
}

pub(crate) fn frame(sequence: u8, request: &Request) -> Vec<u8> {
    encode(sequence, request, &mut [0; MAX_FRAME]).to_vec()
}

/// The bare serial line, for bytes that the client would never send.
pub(crate) struct Line(BufReader<UnixStream>);

impl Line {
    pub(crate) fn send(&mut self, bytes: &[u8]) {
        self.0.get_mut().write_all(bytes).unwrap();
    }

    /// The next reply's sequence number and, if it is one, its refusal.
    pub(crate) fn reply(&mut self) -> (u8, Option<Refusal>) {
        let mut receiver = Receiver::new();
        for byte in self.0.by_ref().bytes() {
            if let Some(frame) = receiver.push(byte.unwrap()) {
                let frame = frame.unwrap();
                return match frame.reply().unwrap() {
                    Reply::Refused(refusal) => (frame.sequence(), Some(refusal)),
                    _ => (frame.sequence(), None),
                };
            }
        }
        panic!("the board hung up");
    }
}

/// Runs the server on this thread until its input ends.
pub(crate) fn simulate(
    mut input: impl Read + Send + 'static,
    output: impl Write,
    tamper: &mut Tamper,
) {
    let (sender, received) = mpsc::channel();
    thread::spawn(move || {
        let mut buffer = [0; MAX_FRAME];
        loop {
            match input.read(&mut buffer) {
                Ok(count @ 1..) => buffer[..count]
                    .iter()
                    .for_each(|&byte| _ = sender.send(byte)),
                Err(error) if error.kind() == ErrorKind::TimedOut => {}
                _ => return,
            }
        }
    });
    serve(
        &mut Simulated {
            received,
            awaited: None,
            output,
            tamper,
        },
        &mut Buffers::new(),
    );
}

struct Simulated<'a, W> {
    received: mpsc::Receiver<u8>,
    awaited: Option<u8>,
    output: W,
    tamper: &'a mut Tamper,
}

impl<W: Write> Board for Simulated<'_, W> {
    fn read(&mut self) -> Option<u8> {
        self.awaited
            .take()
            .or_else(|| self.received.try_recv().ok())
    }

    fn write(&mut self, bytes: &[u8]) {
        let _ = self.output.write_all(&(self.tamper)(bytes));
    }

    fn wait(&mut self) -> bool {
        self.awaited = self.received.recv().ok();
        self.awaited.is_some()
    }

    /// More than the STM32F405 has, since the host's workspace is made of wider numbers.
    fn arena_bytes(&self) -> usize {
        512 << 10
    }
}
