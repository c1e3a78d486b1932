//! The flags that switch the paper's phases.

use crate::{Bound, Phases};

#[derive(Clone, Copy, clap::ValueEnum)]
enum BoundName {
    /// The image-set bound
    Image,
    /// The linear bound
    Linear,
}

pub(super) const HEADING: &str = "Phases of the paper's methods";

#[derive(clap::Args)]
#[command(next_help_heading = HEADING)]
pub(super) struct PhaseArgs {
    /// Do not answer the polynomial cases at once; also for --method auto
    #[arg(long)]
    no_shortcuts: bool,
    /// Do not colour links by the cut and cycle conditions
    #[arg(long)]
    no_preprocessing: bool,
    /// Start from the K best trees by mean cost, or 0 for none [default: 500 to 5000, by size]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    start_trees: Option<u16>,
    /// The bound that shaving uses [default: linear, or image if the weights rise]
    #[arg(long, value_enum, value_name = "BOUND")]
    shaving: Option<BoundName>,
    /// Do not shave
    #[arg(long, conflicts_with = "shaving")]
    no_shaving: bool,
}

impl PhaseArgs {
    pub(super) fn phases(&self) -> Phases {
        let phases = Phases::new()
            .shortcuts(!self.no_shortcuts)
            .preprocessing(!self.no_preprocessing);
        let phases = self
            .start_trees
            .map_or(phases, |trees| phases.start_trees(trees));
        match self.shaving {
            Some(BoundName::Image) => phases.shaving(Some(Bound::Image)),
            Some(BoundName::Linear) => phases.shaving(Some(Bound::Linear)),
            None if self.no_shaving => phases.shaving(None),
            None => phases,
        }
    }
}
