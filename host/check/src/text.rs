//! A certificate as lines of words, of which one line is held at a time.

use std::io::{self, BufRead, Read};

use crate::{Checked, Error, ensure};

const MOST_LINE_BYTES: u64 = 1 << 26;

pub(crate) struct Text<'r> {
    source: &'r mut dyn BufRead,
    failure: Option<io::Error>,
    /// The present line without its end, and where its next word starts.
    line: String,
    at: usize,
    line_number: u64,
}

impl<'r> Text<'r> {
    /// Starts before the first line.
    pub(crate) fn new(source: &'r mut dyn BufRead) -> Self {
        Self {
            source,
            failure: None,
            line: String::new(),
            at: 0,
            line_number: 0,
        }
    }

    pub(crate) fn into_error(self, reason: String) -> Error {
        let line = self.line_number;
        (self.failure).map_or(Error::Refused { line, reason }, Error::Unreadable)
    }

    /// Leaves the present line, which must have been read to its end, and gives the next one's bytes.
    fn read(&mut self) -> Checked<Vec<u8>> {
        ensure(!self.has_word(), "the line has too many words")?;
        let mut bytes = std::mem::take(&mut self.line).into_bytes();
        bytes.clear();
        (self.at, self.line_number) = (0, self.line_number + 1);
        let mut limited = (&mut self.source).take(MOST_LINE_BYTES);
        self.failure = limited.read_until(b'\n', &mut bytes).err();
        ensure(self.failure.is_none(), "it cannot be read")?;
        ensure(limited.limit() > 0, "the line is longer than 64 MiB")?;
        Ok(bytes)
    }

    pub(crate) fn next_line(&mut self) -> Checked {
        let mut bytes = self.read()?;
        ensure(bytes.pop() == Some(b'\n'), "the certificate is cut off")?;
        bytes.pop_if(|last| *last == b'\r');
        self.line = String::from_utf8(bytes).map_err(|_| "the line is not text")?;
        Ok(())
    }

    pub(crate) fn finish(&mut self) -> Checked {
        ensure(self.read()?.is_empty(), "there is text after the end")
    }

    pub(crate) fn has_word(&self) -> bool {
        self.at < self.line.len()
    }

    fn peek(&self) -> &str {
        let rest = self.line.get(self.at..).unwrap_or_default();
        let length = rest.bytes().position(|byte| byte == b' ');
        &rest[..length.unwrap_or(rest.len())]
    }

    pub(crate) fn word(&mut self) -> Checked<&str> {
        ensure(self.has_word(), "the line has too few words")?;
        let word = self.at..self.at + self.peek().len();
        self.at = word.end + 1;
        Ok(&self.line[word])
    }

    /// Passes the next word if it is this one.
    pub(crate) fn accept(&mut self, word: &str) -> bool {
        self.peek() == word && self.word().is_ok()
    }

    pub(crate) fn choice(&mut self, words: &[&'static str]) -> Checked<&'static str> {
        let found = words.iter().copied().find(|word| self.accept(word));
        found.ok_or_else(|| format!("expected {}", words.join(" or ")))
    }

    pub(crate) fn expect(&mut self, word: &'static str) -> Checked {
        self.choice(&[word]).map(drop)
    }

    /// A whole number whose negative is in range too.
    pub(crate) fn number(&mut self) -> Checked<i128> {
        let number = self.word()?.parse().ok().filter(|&n| n != i128::MIN);
        number.ok_or_else(|| "expected a whole number of at most 127 bits".to_owned())
    }

    pub(crate) fn within(&mut self, least: i64, most: i64) -> Checked<i64> {
        let number = self.word()?.parse().ok();
        (number.filter(|number| (least..=most).contains(number)))
            .ok_or_else(|| format!("expected a whole number from {least} to {most}"))
    }

    /// The number of one of `count` things.
    pub(crate) fn below(&mut self, count: usize) -> Checked<usize> {
        Ok(self.within(0, count as i64 - 1)? as usize)
    }

    /// A multiplier of an inequality.
    pub(crate) fn nonnegative(&mut self) -> Checked<i128> {
        let number = self.number()?;
        ensure(number >= 0, "a dual value is negative")?;
        Ok(number)
    }

    /// The rest of the line, as at most `most` items.
    pub(crate) fn list<T>(
        &mut self,
        most: usize,
        mut item: impl FnMut(&mut Self) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let mut items = Vec::new();
        while self.has_word() {
            ensure(items.len() < most, "the line has too many words")?;
            items.push(item(self)?);
        }
        Ok(items)
    }
}
