//! The annealer's temperature and penalty. Both steer themselves, so neither needs a scale.

use crate::target::Real;

/// The coolings take turns, since no one kind suits every graph. For each: the part of its first
/// tries that should worsen the tree, and how much the penalty changes in as many tries as links.
const COOLINGS: [(Real, Real); 4] = [(0.15, 0.1), (0.005, 0.3), (0.03, 1.0), (0.1, 0.5)];
/// The gentlest kind, which starts from the best tree.
const POLISH: usize = 1;
/// The kind for a rounded tree.
const BRIEF: usize = 2;
/// The part of a cooling's last tries that should worsen the tree.
const COLD: Real = 0.0004;
/// The tries of the first cooling, for each link. It takes no worse tree.
const FIRST_LENGTH: usize = 30;

#[derive(Default)]
pub(super) struct Temper {
    pub(super) temperature: Real,
    /// What a unit of excess costs.
    pub(super) penalty: Real,
    /// Whether no allowed tree has been met, since the start or for a whole cooling.
    pub(super) is_lost: bool,
    was_allowed: bool,
    wants_best: bool,
    /// A value too small to matter.
    least: Real,
    /// No cooling starts colder.
    lukewarm: Real,
    per_link: Real,
    /// The present cooling's kind and length, and the tries made in it.
    kind: usize,
    length: usize,
    tries: usize,
}

impl Temper {
    /// The first penalty is so high that a first allowed tree stays allowed while it improves.
    pub(super) fn new(links: usize, value: Real, mass: Real) -> Self {
        Self {
            penalty: value.abs().max(mass),
            is_lost: true,
            least: mass * 0.01,
            lukewarm: value.abs().max(mass) * 0.01 / links as Real,
            per_link: 1.0 / (links + 1) as Real,
            length: FIRST_LENGTH * links,
            ..Self::default()
        }
    }

    /// For one cooling of so many tries among so many `arcs`, from a good tree.
    pub(super) fn brief(length: usize, arcs: usize, typical: Real) -> Self {
        Self {
            temperature: typical * 0.1,
            penalty: typical * 2.0,
            least: typical * 1e-4,
            per_link: 1.0 / (arcs + 1) as Real,
            kind: BRIEF,
            length,
            ..Self::default()
        }
    }

    /// Rises from 0 to 4 in the course of a cooling.
    pub(super) fn sharpness(&self) -> u32 {
        (self.tries / (self.length / 5 + 1)) as u32
    }

    pub(super) fn tries_left(&self) -> usize {
        self.length - self.tries
    }

    /// After each try, steers the temperature towards a falling share of worsening moves, and the
    /// penalty towards allowed trees half the time.
    #[inline]
    pub(super) fn steer(&mut self, has_worsened: bool, is_allowed: bool) {
        let (hot, penalty_rate) = COOLINGS[self.kind];
        self.was_allowed |= is_allowed;
        self.is_lost &= !is_allowed;
        let change = if is_allowed {
            -penalty_rate
        } else {
            penalty_rate
        };
        self.penalty = self.in_range(self.penalty * (1.0 + change * self.per_link));
        if self.temperature > 0.0 {
            let left = 1.0 - self.tries as Real / self.length as Real;
            let nudge = COLD + hot * left * left * left - Real::from(u8::from(has_worsened));
            self.temperature = self.in_range(self.temperature * (1.0 + 0.02 * nudge));
        }
        self.tries += 1;
        if self.tries > self.length {
            self.begin_cooling();
        }
    }

    /// Whether a cooling has begun that should start from the best tree. Says so once.
    pub(super) fn wants_best(&mut self) -> bool {
        core::mem::take(&mut self.wants_best)
    }

    fn begin_cooling(&mut self) {
        self.kind = (self.kind + 1) % COOLINGS.len();
        (self.tries, self.length) = (0, self.length.saturating_add(self.length / 4));
        self.temperature = self.temperature.max(self.lukewarm);
        self.wants_best = self.kind == POLISH;
        self.is_lost = !core::mem::take(&mut self.was_allowed);
        if self.is_lost {
            // No penalty has been high enough, so the tree must first get worse.
            self.penalty = self.temperature;
        }
    }

    #[inline]
    fn in_range(&self, amount: Real) -> Real {
        amount.min(1e35).max(self.least)
    }
}
