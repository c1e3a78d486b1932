//! Lines of text that are kept for later, in a temporary file once they are many.

use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use tempfile::SpooledTempFile;

const MOST_IN_MEMORY: usize = 1 << 22;

/// Each line starts with its line break, so that any run of steps can follow any other.
pub(super) struct Spool {
    /// A search cannot be told of a failure, so that waits for the first copy.
    file: io::Result<BufWriter<SpooledTempFile>>,
    position: u64,
}

impl Default for Spool {
    fn default() -> Self {
        let file = Ok(BufWriter::new(SpooledTempFile::new(MOST_IN_MEMORY)));
        Self { file, position: 0 }
    }
}

impl Spool {
    pub(super) fn position(&self) -> u64 {
        self.position
    }

    fn push(&mut self, gap: u8, word: &str) -> &mut Self {
        self.position += 1 + word.len() as u64;
        if let Ok(file) = &mut self.file
            && let Err(failure) = file
                .write_all(&[gap])
                .and_then(|()| file.write_all(word.as_bytes()))
        {
            self.file = Err(failure);
        }
        self
    }

    pub(super) fn line(&mut self, keyword: &str) -> &mut Self {
        self.push(b'\n', keyword)
    }

    pub(super) fn word(&mut self, word: &str) -> &mut Self {
        self.push(b' ', word)
    }

    pub(super) fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.word(itoa::Buffer::new().format(number))
    }

    pub(super) fn copy(&mut self, range: &Range<u64>, out: &mut dyn Write) -> io::Result<()> {
        let file = self.file.as_mut().map_err(|failure| {
            let folder = std::env::temp_dir();
            let words = format!(
                "the proof could not be kept in a temporary file in {} (TMPDIR): {failure}",
                folder.display()
            );
            io::Error::new(failure.kind(), words)
        })?;
        file.seek(SeekFrom::Start(range.start))?;
        let copied = io::copy(&mut file.get_mut().take(range.end - range.start), out);
        file.seek(SeekFrom::End(0)).and(copied).map(drop)
    }
}
