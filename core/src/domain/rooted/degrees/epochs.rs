//! How long a node's ascent goes on, and when it has a proof. It runs in *epochs*.

/// The iterations of an epoch.
const EPOCH: usize = 25;
const MOST_EPOCHS: usize = 400;

struct Patience {
    least_epochs: usize,
    /// The ascent ends when this many epochs like the recent ones would not close the gap, or gain
    /// so many units.
    epochs: f64,
    units: f64,
    /// The weight of the last epoch among the recent ones.
    weight: f64,
}

/// A node that starts with no multipliers hands its own to all nodes below it, so it gets more time.
const FIRST: Patience = Patience {
    least_epochs: 10,
    epochs: 50.0,
    units: 0.2,
    weight: 0.3,
};
const LATER: Patience = Patience {
    least_epochs: 2,
    epochs: 4.0,
    units: f64::INFINITY,
    weight: 0.7,
};

/// Dual values and gaps are in units.
#[derive(Clone, Copy, Default)]
pub(super) struct Epochs {
    pub(super) is_first: bool,
    /// The iterations of this epoch, and the epochs before it.
    iterations: usize,
    count: usize,
    /// The dual value after the last epoch, and the recent gain of an epoch.
    last_value: f64,
    gain: f64,
    pub(super) is_over: bool,
    pub(super) is_proof_due: bool,
    /// The ascent's work since the last proof.
    unproved: usize,
    /// Whether the last proof fell so far short of the ascent that the working links were too few.
    lacks_links: bool,
}

impl Epochs {
    pub(super) fn new(is_first: bool) -> Self {
        Self {
            is_first,
            is_proof_due: true,
            ..Self::default()
        }
    }

    /// Notes a proof that falls short of the ascent's value by this much, if there is one yet.
    pub(super) fn note_proof(&mut self, shortfall: Option<f64>) {
        (self.iterations, self.unproved, self.is_proof_due) = (0, 0, false);
        self.lacks_links = shortfall.is_none_or(|units| units > 1.0);
        if self.is_first && self.count < MOST_EPOCHS && shortfall.is_some_and(|units| units > 0.05)
        {
            self.is_over = false;
        }
    }

    /// Notes an iteration, and says whether it ends an epoch. One that `passes` the cutoff asks for a
    /// proof, unless it only repeats the last.
    pub(super) fn iterate(&mut self, work: usize, passes: bool) -> bool {
        (self.iterations, self.unproved) = (self.iterations + 1, self.unproved + work);
        self.is_proof_due = passes && self.iterations > 1;
        !self.is_proof_due && self.iterations.is_multiple_of(EPOCH)
    }

    /// Ends an epoch, and says whether the usage has settled enough to look for blossoms.
    pub(super) fn end(&mut self, dual_value: f64, gap: f64, proof_work: usize) -> bool {
        let patience = if self.is_first { FIRST } else { LATER };
        let rise = (dual_value - core::mem::replace(&mut self.last_value, dual_value)).max(0.0);
        match self.count {
            0 => {}
            1 => self.gain = rise,
            _ => self.gain += patience.weight * (rise - self.gain),
        }
        self.count += 1;
        let is_rising = self.gain * patience.epochs > gap.abs().min(patience.units);
        self.is_over = self.count
            >= if is_rising {
                MOST_EPOCHS
            } else {
                patience.least_epochs
            };
        self.is_proof_due = self.is_over
            || self.unproved > proof_work
            || (self.is_first && self.lacks_links && self.count.is_multiple_of(2));
        !self.is_first || (self.count > 1 && self.gain < 1.0)
    }
}
