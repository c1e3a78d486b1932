//! What a network's reader assumed and left out, which every plan for it repeats.

use std::fmt;

use foldhash::HashMap;
use serde::{Deserialize, Deserializer, Serialize};

use super::{Labels, NetworkError};
use crate::Message;

/// Why a node that the input names is not in the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum DropCause {
    Excluded,
    Offline,
    /// It has links, but of types that were not chosen.
    LinkTypes,
    NoUsableLink,
    /// The log names it only outside the chosen period.
    NoRows,
}

impl fmt::Display for DropCause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Message::from(match self {
            Self::Excluded => "`exclude` names it",
            Self::Offline => "it is offline",
            Self::LinkTypes => "`link-types` leaves it no usable link",
            Self::NoUsableLink => "it has no usable link",
            Self::NoRows => "it has no row in this period",
        }))
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Provenance {
    /// A sentence on what was taken for the ends and the costs.
    pub(crate) read: Option<String>,
    #[serde(deserialize_with = "words")]
    pub(crate) notes: Vec<Message>,
    /// A scenario that holds link qualities, of which more is better, and so must not be minimised.
    pub(crate) quality: Option<String>,
    /// The dropped nodes that the input marks as gateways.
    pub(crate) dropped_gateways: Vec<String>,
    /// The scenarios as a CSV names them, where their own names would read back as link qualities.
    pub(crate) headings: Option<Vec<String>>,
    /// Whether the links are made of measurements, so that their rows are not the input's.
    pub(crate) is_measured: bool,
    /// Whether the costs are the expected transmissions, or 128 times those.
    pub(crate) counts_transmissions: bool,
    /// Whether `scale` has changed their unit.
    pub(crate) is_scaled: bool,
    /// The names of dropped nodes, by label.
    pub(crate) dropped_names: HashMap<String, String>,
    dropped: Labels,
    causes: Vec<DropCause>,
}

fn words<'de, D: Deserializer<'de>>(stored: D) -> Result<Vec<Message>, D::Error> {
    let notes = Vec::<String>::deserialize(stored)?;
    Ok(notes.into_iter().map(Message::from).collect())
}

impl Provenance {
    /// Records a dropped node. The first cause stands.
    pub(crate) fn drop_node(&mut self, label: &str, cause: DropCause) -> Result<(), NetworkError> {
        self.dropped.add(label)?;
        self.causes.resize(self.dropped.len(), cause);
        Ok(())
    }

    /// Takes back nodes that the input turned out not to name.
    pub(crate) fn forget(&mut self, labels: &[String]) -> Result<(), NetworkError> {
        let (dropped, causes) = (
            std::mem::take(&mut self.dropped),
            std::mem::take(&mut self.causes),
        );
        let kept = dropped.iter().zip(causes);
        kept.filter(|(label, _)| !labels.iter().any(|gone| gone == label))
            .try_for_each(|(label, cause)| self.drop_node(label, cause))
    }

    pub(crate) fn dropped(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.dropped.len() as u32).map(|node| self.dropped.get(node))
    }

    pub(crate) fn drop_cause(&self, label: &str) -> Option<DropCause> {
        Some(self.causes[self.dropped.find(label)? as usize])
    }
}
