//! Draws the consequences of connectivity and of the rules, in turn.

use super::RootedDomain;
use crate::meter::{Meter, Pass};
use crate::rules::{self, Propagation};
use crate::trace::{Pruned, Reason};
use crate::{Techniques, bits};

/// The rules are applied again while they drop arcs, at most this often, which keeps a step small.
const MOST_PASSES: usize = 3;

impl<'a> RootedDomain<'a> {
    pub(super) fn propagation(&mut self) -> Propagation<'_, 'a> {
        Propagation {
            digraph: &self.digraph,
            choices: &mut self.choices,
            implied: self.implied,
            scratch: &mut self.scratch,
            parts: &mut self.parts,
            heap: &mut self.heap,
        }
    }

    pub(super) fn propagate_rules(&mut self, meter: &mut Meter<'_>) -> Pass<Result<(), Pruned>> {
        if let Some(narrowing) = self.narrowing.get_mut() {
            // Any other propagation overwrites the implied links, even one that fails.
            narrowing
                .propagated_at
                .take_if(|at| *at != self.choices.count);
            if narrowing.propagated_at.is_some() {
                debug_assert!(bits::ones(self.implied).all(|link| self.is_forced(link)));
                return Ok(Ok(()));
            }
        }
        for _ in 0..MOST_PASSES {
            self.narrow_if_worthwhile();
            meter.charge(220 * self.digraph.listed_links() + 200 * self.digraph.nodes);
            let before = self.choices.count;
            if !self.find_implied_links(meter)? {
                return Ok(Err(meter.because(Reason::Connectivity).prunes()));
            }
            if !rules::propagate(self.propagation(), meter)? {
                return Ok(Err(meter.because(Reason::Rule).prunes()));
            }
            if self.techniques.has(Techniques::OLD_LINKS)
                && self.digraph.limits_children
                && self.digraph.limits_changes()
                && !self.can_keep_enough(meter)?
            {
                return Ok(Err(meter.because(Reason::OldLinks).prunes()));
            }
            if self.choices.count == before || !self.has_limits {
                if let Some(narrowing) = self.narrowing.get_mut() {
                    narrowing.propagated_at = (self.choices.count == before).then_some(before);
                }
                break;
            }
        }
        Ok(Ok(()))
    }

    /// Whether [`Self::find_implied_links`] would find this link, for assertions.
    fn is_forced(&self, link: usize) -> bool {
        let is_only_way =
            |arc| self.choices.is_open(arc) && !self.choices.has_rival(&self.digraph, arc);
        bits::contains(self.choices.required, link)
            || is_only_way(2 * link)
            || is_only_way(2 * link + 1)
    }

    /// A link is implied if it is required, or is the only way into a node.
    fn find_implied_links(&mut self, meter: &Meter<'_>) -> Pass<bool> {
        let (digraph, choices) = (&self.digraph, &mut self.choices);
        self.implied.copy_from_slice(choices.required);
        for link in bits::ones(self.implied) {
            match [2 * link, 2 * link + 1].map(|arc| choices.is_open(arc)) {
                [false, false] => return Ok(false),
                [true, true] => {}
                [_, backwards] => choices.take_arc(
                    digraph,
                    2 * link + usize::from(backwards),
                    meter.because(Reason::Connectivity),
                ),
            }
        }
        for node in digraph.non_roots() {
            digraph.poll(node, meter)?;
            let mut ways = (digraph.arcs_from(node)).filter(|&arc| choices.is_open(arc ^ 1));
            match (ways.next(), ways.next()) {
                (None, _) => return Ok(false),
                (Some(outwards), None) => {
                    choices.drop_arc(outwards, meter.because(Reason::Connectivity));
                    bits::insert(self.implied, outwards / 2);
                }
                _ => {}
            }
        }
        Ok(true)
    }
}
