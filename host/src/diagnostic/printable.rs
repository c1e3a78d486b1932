//! Users' text, made safe to show on a terminal.

use std::borrow::Cow;
use std::io::{self, Write};

/// Spells out the characters that would move the cursor, start an escape sequence or reorder the line.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(steers_terminal) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if steers_terminal(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

/// Writes JSON, or a part of one of its strings, with more escapes than JSON demands.
pub(crate) fn write_json(text: &str, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
    let mut written = 0;
    for (at, special) in text.char_indices().filter(|&(_, c)| steers_terminal(c)) {
        write!(out, "{}\\u{:04x}", &text[written..at], u32::from(special))?;
        written = at + special.len_utf8();
    }
    out.write_all(&text.as_bytes()[written..])
}

pub(crate) fn steers_terminal(character: char) -> bool {
    let separator_or_direction =
        matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || separator_or_direction
}

#[cfg(test)]
mod tests {
    use super::printable;

    #[test]
    fn only_steering_characters_are_spelled_out() {
        assert_eq!(printable("Küche \"2\""), "Küche \"2\"");
        assert_eq!(printable("a\x1b[2J\n\u{202e}"), r"a\u{1b}[2J\n\u{202e}");
    }
}
