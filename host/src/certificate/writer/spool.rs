//! Lines of text that are kept for later, in a temporary file once they are many.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

const MOST_IN_MEMORY: usize = 1 << 22;

/// Each line starts with its line break, so that any run of steps can follow any other.
#[derive(Default)]
pub(super) struct Spool {
    /// The earlier bytes, and how many they are.
    file: Option<File>,
    stored: u64,
    recent: Vec<u8>,
    /// A search cannot be told of a failure, so that waits for the first copy.
    failure: Option<io::Error>,
}

impl Spool {
    pub(super) fn position(&self) -> u64 {
        self.stored + self.recent.len() as u64
    }

    pub(super) fn line(&mut self, keyword: &str) -> &mut Self {
        if self.recent.len() >= MOST_IN_MEMORY {
            if self.failure.is_none() {
                self.failure = self.store().err();
            }
            self.stored = self.position();
            self.recent.clear();
        }
        self.recent.push(b'\n');
        self.recent.extend_from_slice(keyword.as_bytes());
        self
    }

    pub(super) fn word(&mut self, word: &str) -> &mut Self {
        self.recent.push(b' ');
        self.recent.extend_from_slice(word.as_bytes());
        self
    }

    pub(super) fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.word(itoa::Buffer::new().format(number))
    }

    fn store(&mut self) -> io::Result<()> {
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
        self.file.insert(file).write_all(&self.recent)
    }

    pub(super) fn copy(&mut self, range: &Range<u64>, out: &mut dyn Write) -> io::Result<()> {
        if let Some(failure) = &self.failure {
            let words = format!(
                "the proof could not be kept in a temporary file in {} (TMPDIR): {failure}",
                std::env::temp_dir().display()
            );
            return Err(io::Error::new(failure.kind(), words));
        }
        if let Some(file) = self.file.as_mut().filter(|_| range.start < self.stored) {
            file.seek(SeekFrom::Start(range.start))?;
            io::copy(&mut file.take(range.end - range.start), out)?;
        }
        let [start, end] = [range.start, range.end].map(|at| at.saturating_sub(self.stored));
        out.write_all(&self.recent[start as usize..end as usize])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_range_comes_back_from_the_file_and_from_memory() {
        let (mut spool, mut all) = (Spool::default(), String::new());
        let word = "x".repeat(1000);
        for line in 0..10_000 {
            spool.line(&word).number(line);
            all += &format!("\n{word} {line}");
        }
        let (stored, end) = (spool.stored, spool.position());
        assert!(stored > MOST_IN_MEMORY as u64 && end > stored + 9);
        for range in [0..end, 5..90, stored - 7..stored + 9, stored + 1..end] {
            let mut copy = Vec::new();
            spool.copy(&range, &mut copy).unwrap();
            assert!(copy == all.as_bytes()[range.start as usize..range.end as usize]);
        }
    }
}
