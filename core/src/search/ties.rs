//! When a rank of leximax is searched together with its ties.
//!
//! Such a stage meets every better tree, since that ties or wins on the rank, and so it settles all
//! later ranks at once. Ties can be countless, so it is tried now and then, for a few times the
//! work of the last stage. After that the rank is searched alone.

use super::context::Context;
use crate::stage::Stage;
use crate::techniques::Techniques;

#[derive(Default)]
pub(super) struct TieBudget {
    /// The work at which the ties are given up.
    end: u64,
}

impl TieBudget {
    /// At the start of a stage, takes in its ties if it is their turn.
    pub(super) fn plan(&mut self, last_work: u64, cx: &mut Context<'_, '_, '_>) {
        if let Stage::Rank { rank, .. } = cx.incumbents.objective.stage()
            && rank.is_power_of_two()
            && cx.techniques.has(Techniques::TIES)
        {
            self.end = cx.meter.stats.work + 3 * last_work + 3_000_000;
            (cx.incumbents.objective).begin(Stage::Rank { rank, ties: true });
        }
    }

    /// Goes back to the rank alone once the budget is spent, and says whether it did.
    #[inline]
    pub(super) fn gives_up(&self, cx: &mut Context<'_, '_, '_>) -> bool {
        match cx.incumbents.objective.stage() {
            Stage::Rank { rank, ties: true } if cx.meter.stats.work > self.end => {
                (cx.incumbents.objective).begin(Stage::Rank { rank, ties: false });
                true
            }
            _ => false,
        }
    }
}
