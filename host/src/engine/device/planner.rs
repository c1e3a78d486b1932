//! The board's planner, by node address.

use owatree_core::Criterion;
use owatree_wire::{
    Command, CostType, Dropped, Packer, Reading, Reason, Reply, Request, Route, Setting, Shape,
};

use super::Device;
use super::translate::{criterion_settings, criterion_tables};
use crate::{Error, Result};

/// The plan that a router has in force.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RouterPlan {
    /// It rises with each change.
    pub number: u32,
    /// Why it last changed.
    pub reason: Reason,
    /// Each after its parent's, and the unreachable nodes last.
    pub routes: Vec<Route>,
}

impl Device {
    /// Replaces the device's job with an empty planner for this many nodes, links and scenarios.
    pub fn open_planner(
        &mut self,
        capacity: [u32; 3],
        criterion: Criterion<'_>,
        settings: &[Setting],
    ) -> Result<()> {
        let [nodes, links, scenarios] = capacity;
        self.tell(&Request::Open(Shape {
            nodes,
            links,
            scenarios,
            costs: CostType::U16,
        }))?;
        for (table, values) in criterion_tables(&criterion)? {
            self.load_table(table, &values)?;
        }
        self.rules = criterion_settings(&criterion)
            .chain([Setting::ByAddress])
            .collect();
        let mut packer = Packer::default();
        self.tell(&Request::Route(self.with_rules(settings, &mut packer)?))
    }

    /// Tells the planner a fact. Unless `more` follows at once, it then plans again.
    pub fn command(&mut self, command: Command, more: bool) -> Result<Dropped> {
        Ok(self.ask_taken(&Request::Command { more, command })?.1)
    }

    /// Gives the planner a batch of readings, and says what it dropped. It then plans again.
    pub fn readings(&mut self, mut batch: &[Reading]) -> Result<Vec<Dropped>> {
        let (mut packer, mut all) = (Packer::default(), Vec::new());
        loop {
            let (readings, count) = packer.pack(batch.iter().copied());
            let more = count < batch.len();
            let (taken, dropped) = self.ask_taken(&Request::Readings { more, readings })?;
            if !(count.min(1)..=count).contains(&taken) {
                return Err(Error::failure(
                    "the device's count of readings makes no sense",
                ));
            }
            all.extend(Some(dropped).filter(|dropped| !dropped.is_nothing()));
            batch = &batch[taken..];
            if batch.is_empty() {
                return Ok(all);
            }
        }
    }

    /// Fetches the plan, whole even while a search is changing it.
    pub fn routes(&mut self) -> Result<RouterPlan> {
        let mut all = RouterPlan {
            number: 0,
            reason: Reason::Start,
            routes: Vec::new(),
        };
        loop {
            let offset = all.routes.len() as u32;
            let (number, reason, len, page) =
                self.port.ask(&Request::Routes { offset }, |reply| {
                    let Reply::Routes {
                        plan,
                        reason,
                        len,
                        routes,
                    } = reply
                    else {
                        return None;
                    };
                    let page: Vec<_> = routes.iter().collect::<Result<_, _>>().ok()?;
                    (!page.is_empty() || offset >= len).then_some((plan, reason, len, page))
                })?;
            if offset > 0 && number != all.number {
                all.routes.clear();
                continue;
            }
            (all.number, all.reason) = (number, reason);
            all.routes.extend(page);
            if all.routes.len() >= len as usize {
                return Ok(all);
            }
        }
    }

    fn ask_taken(&mut self, request: &Request) -> Result<(usize, Dropped)> {
        self.port.ask(request, |reply| match reply {
            Reply::Taken { count, dropped } => Some((count as usize, dropped)),
            _ => None,
        })
    }
}
