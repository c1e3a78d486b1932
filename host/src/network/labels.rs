//! Numbers the labels of nodes.

use foldhash::HashMap;
use indexmap::IndexSet;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::{Network, NetworkError};

/// Labels in the order of their first appearance.
///
/// Unicode can spell an accented letter in two ways that look the same, and macOS and Windows
/// disagree on which. Both name one node, which keeps the spelling that came first.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Labels {
    spellings: IndexSet<Box<str>, foldhash::fast::RandomState>,
    /// Other names of nodes, such as the composed form of a label that was not written in it.
    aliases: HashMap<String, u32>,
    /// The node of each label that is a small number, or [`ABSENT`]. Large graphs number their
    /// nodes, and this table stays in the cache where the hashed labels do not.
    numbered: Vec<u32>,
}

const ABSENT: u32 = u32::MAX;

/// The value of a label that is a small number in its one shortest spelling.
fn small_number(label: &str) -> Option<usize> {
    let is_short = (1..=7).contains(&label.len()) && (label == "0" || !label.starts_with('0'));
    let push = |number: usize, byte: u8| {
        byte.is_ascii_digit()
            .then(|| number * 10 + usize::from(byte - b'0'))
    };
    is_short
        .then(|| label.bytes().try_fold(0, push))?
        .filter(|&number| number <= 2 * Network::MAX_NODES)
}

impl Labels {
    pub(crate) fn len(&self) -> usize {
        self.spellings.len()
    }

    pub(crate) fn get(&self, node: u32) -> &str {
        &self.spellings[node as usize]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        self.spellings.iter().map(|label| &**label)
    }

    pub(crate) fn find(&self, label: &str) -> Option<u32> {
        if let Some(number) = small_number(label) {
            return self
                .numbered
                .get(number)
                .copied()
                .filter(|&node| node != ABSENT);
        }
        let exact = |label: &str| self.spellings.get_index_of(label).map(|node| node as u32);
        exact(label).or_else(|| {
            if label.is_ascii() && self.aliases.is_empty() {
                return None;
            }
            let label: String = label.nfc().collect();
            exact(&label).or_else(|| self.aliases.get(&label).copied())
        })
    }

    /// The number of a label, which is added if it is new.
    pub(crate) fn add(&mut self, label: &str) -> Result<u32, NetworkError> {
        if let Some(node) = self.find(label) {
            return Ok(node);
        }
        if label.is_empty() {
            return Err(NetworkError::EmptyLabel);
        }
        NetworkError::check(self.len() + 1, Network::MAX_NODES, "nodes")?;
        let node = self.spellings.insert_full(label.into()).0 as u32;
        if small_number(label).is_some() || !is_nfc(label) {
            self.add_alias(label, node);
        }
        Ok(node)
    }

    /// Makes [`find`](Self::find) give `node` for `alias`.
    pub(crate) fn add_alias(&mut self, alias: &str, node: u32) {
        if let Some(number) = small_number(alias) {
            self.numbered
                .resize(self.numbered.len().max(number + 1), ABSENT);
            self.numbered[number] = node;
        } else {
            self.aliases.insert(alias.nfc().collect(), node);
        }
    }
}
