//! A plan by the nodes' labels, as text and as JSON.

use std::io::{self, Write};

use indexmap::IndexMap;
use owatree_wire::{Address, Reason};
use serde::{Serialize, Serializer};

use crate::RouterPlan;
use crate::diagnostic::printable::{self, printable};
use crate::read::Time;

/// A new plan.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// That of the last row that it knows.
    #[serde(serialize_with = "as_text")]
    pub time: Time,
    /// Each node's parent. Changing them in this order forms no loop.
    pub parents: IndexMap<String, String>,
    /// The backup parent of each node that has one.
    pub backups: IndexMap<String, String>,
    /// The nodes that have no route.
    pub unreachable: Vec<String>,
    /// The weightiest reason for the change.
    #[serde(serialize_with = "as_word")]
    pub reason: Reason,
}

fn as_text<S: Serializer>(time: &Time, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(time)
}

fn as_word<S: Serializer>(reason: &Reason, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(word(*reason))
}

fn word(reason: Reason) -> &'static str {
    match reason {
        Reason::Start => "start",
        Reason::Repair => "repair",
        Reason::Join => "join",
        Reason::Backup => "backup",
        _ => "gain",
    }
}

impl Change {
    /// `None` if the plan names a node that has no label.
    pub(super) fn new(
        time: Time,
        plan: &RouterPlan,
        label: impl Fn(Address) -> Option<String>,
    ) -> Option<Self> {
        let mut change = Self {
            time,
            parents: IndexMap::new(),
            backups: IndexMap::new(),
            unreachable: Vec::new(),
            reason: plan.reason,
        };
        for route in &plan.routes {
            let node = label(route.node)?;
            for (table, hop) in [
                (&mut change.parents, route.parent),
                (&mut change.backups, route.backup),
            ] {
                if let Some(hop) = hop {
                    table.insert(node.clone(), label(hop)?);
                }
            }
            change
                .unreachable
                .extend(route.depth.is_none().then_some(node));
        }
        change.unreachable.sort_unstable();
        Some(change)
    }

    pub(super) fn has_plan_of(&self, other: &Self) -> bool {
        (&self.parents, &self.backups, &self.unreachable)
            == (&other.parents, &other.backups, &other.unreachable)
    }

    /// Writes one line of JSON.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        printable::write_json(&serde_json::to_string(self)?, &mut out)?;
        writeln!(out)
    }

    /// Writes the routes that differ from those of the plan before.
    pub(crate) fn write_text(&self, before: Option<&Self>, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}  {}", self.time, word(self.reason))?;
        for (node, parent) in &self.parents {
            let old = before.and_then(|before| before.parents.get(node));
            let backup = self.backups.get(node);
            if old != Some(parent) || backup != before.and_then(|before| before.backups.get(node)) {
                let old = (old.filter(|&old| old != parent))
                    .map_or(String::new(), |old| format!(", was {old}"));
                let backup =
                    backup.map_or("no backup".to_owned(), |backup| format!("backup {backup}"));
                writeln!(
                    out,
                    "  {}",
                    printable(&format!("{node} -> {parent}{old}; {backup}"))
                )?;
            }
        }
        for node in &self.unreachable {
            if before.is_none_or(|before| !before.unreachable.contains(node)) {
                writeln!(out, "  {} is unreachable", printable(node))?;
            }
        }
        Ok(())
    }
}
