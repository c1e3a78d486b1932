//! How long a node's ascent goes on. It runs in *epochs*, with a proof between any two.

/// The least iterations of an epoch.
const EPOCH: usize = 20;
const MOST_EPOCHS: usize = 400;
/// A certificate gets another proof once the gap is down to this part.
const SHRINKAGE: f64 = 0.7;

struct Patience {
    least_epochs: usize,
    /// The ascent ends when this many epochs like the recent ones would not close the gap.
    epochs: f64,
    /// But not while one adds more than this part of what the ascent has gained for each node.
    least_part: f64,
    /// The weight of the last epoch among the recent ones.
    weight: f64,
}

/// A node that starts with no multipliers hands its own to all nodes below it, so it gets more time.
const FIRST: Patience = Patience {
    least_epochs: 8,
    epochs: 50.0,
    least_part: 0.5,
    weight: 0.3,
};
const LATER: Patience = Patience {
    least_epochs: 2,
    epochs: 4.0,
    least_part: f64::INFINITY,
    weight: 1.0,
};

#[derive(Clone, Copy)]
pub(super) struct Epochs {
    is_first: bool,
    nodes: f64,
    /// The proofs so far, and the iterations that are left before the next.
    pub(super) proofs: usize,
    pub(super) left: usize,
    /// The dual value after the first epoch and after the last, and the recent gain of an epoch.
    first_value: f64,
    last_value: f64,
    gain: f64,
    /// The gap at the last proof that was worth recording.
    recorded_at: f64,
}

/// What follows an epoch.
pub(super) struct Verdict {
    pub(super) is_over: bool,
    pub(super) is_worth_recording: bool,
}

impl Epochs {
    pub(super) fn new(is_first: bool, nodes: usize) -> Self {
        Self {
            is_first,
            nodes: nodes as f64,
            proofs: 0,
            left: 0,
            first_value: 0.0,
            last_value: 0.0,
            gain: 0.0,
            recorded_at: f64::INFINITY,
        }
    }

    /// Notes an iteration, which has left a `gap` to the cutoff. One that closes it ends the epoch.
    pub(super) fn iterate(&mut self, gap: f64) {
        let has_just_passed = gap < 0.0 && self.recorded_at >= 0.0;
        self.left = if has_just_passed { 0 } else { self.left - 1 };
    }

    /// Notes a proof that costs as much as so many `iterations`, and plans the next epoch.
    pub(super) fn prove(&mut self, dual_value: f64, gap: f64, iterations: usize) -> Verdict {
        let patience = if self.is_first { FIRST } else { LATER };
        match self.proofs {
            0 => {}
            // The first epoch mostly finds the means again, so its gain does not count.
            1 => self.first_value = dual_value,
            _ => self.gain += patience.weight * (dual_value - self.last_value - self.gain),
        }
        let is_rising = self.gain * patience.epochs > gap.abs()
            || self.gain > patience.least_part / self.nodes * (dual_value - self.first_value);
        let is_over = self.proofs
            >= if is_rising {
                MOST_EPOCHS
            } else {
                patience.least_epochs
            };
        let has_shrunk = gap < SHRINKAGE * self.recorded_at;
        if has_shrunk {
            self.recorded_at = gap;
        }
        (self.last_value, self.left) = (dual_value, (2 * iterations).clamp(EPOCH, 2 * EPOCH));
        self.proofs += 1;
        Verdict {
            is_over,
            is_worth_recording: is_over || has_shrunk,
        }
    }
}
