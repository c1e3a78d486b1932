//! Which nodes and links are still there, judged in reporting rounds.
//!
//! A *source* is a node that readings come from. It begins a *lap* when it reports a link and
//! scenario a second time. A *round* ends when most sources have begun a lap in it, so one
//! talkative node cannot age the others. If most sources fail at once, the rest end the round when
//! the missing ones' usual period has passed. Only lengths of time are compared, each measured on
//! one source's clock, so clocks need not agree. The laps that a source has kept back and sends
//! late end no round.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::ratios::Ratios;
use super::topology::{NodeFlags, Topology};
use crate::estimator::Measure;

/// An *age* is 0 for what was heard in a lap that is ahead of the round, and rises with each round.
const NEVER: u8 = u8::MAX;
const OLDEST: u8 = NEVER - 1;

/// The usual gaps that must pass unheard before a node is silent, and a link stale.
const SILENT_GAPS: u8 = 3;
const STALE_GAPS: u8 = 4;

/// A link is dead after two laps in which it delivers nothing, or more if they had few attempts.
const ATTEMPTS_A_LAP: u8 = 3;
const DEAD_ATTEMPTS: u8 = 2 * ATTEMPTS_A_LAP;

/// For how many laps a direction may lose again what it has come back from.
const TOLERANT_LAPS: u8 = 4;

/// How many of its laps a source waits for others whose period is not known.
const PATIENCE: i8 = 64;

/// From the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Health {
    Working,
    /// Both directions used to be reported, and now only one is.
    OneWay,
    Unheard,
    /// It worked, and is no longer reported or has just failed in several scenarios.
    Stale,
    Dead,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(2))]
pub(super) struct NodeHistory {
    /// When its lap began, on its own clock.
    pub(super) lap_start: u32,
    /// The seconds from its first lap of this round until then.
    waited: u16,
    /// The longest recent time between two such first laps, so that a burst of samples does not
    /// pass for its pace; 0 if unknown.
    period: u16,
    /// The age of the last packet that it sent or received.
    pub(super) age: u8,
    /// The last gaps between those, in rounds; 0 until there is one.
    pub(super) gaps: [u8; 3],
    /// The age of its last lap.
    pub(super) lap_age: u8,
    /// Its laps since that first one. If negative, those that its backlog may still hold.
    laps: i8,
}

impl NodeHistory {
    pub(super) const UNHEARD: Self = Self {
        lap_start: 0,
        waited: 0,
        period: 0,
        age: NEVER,
        gaps: [0; 3],
        lap_age: NEVER,
        laps: 0,
    };

    /// The median gap is its usual one, so one outage does not teach the planner to wait.
    pub(super) fn is_silent(&self) -> bool {
        let [a, b, c] = self.gaps;
        is_overdue(self.age, a.max(b).min(c.max(a.min(b))), SILENT_GAPS)
    }

    fn hear(&mut self, age: u8) {
        if let Some(gap) = rejuvenate(&mut self.age, age) {
            self.gaps = match self.gaps {
                [0, ..] => [gap; 3],
                [last, before, _] => [gap, last, before],
            };
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ArcHistory {
    /// The age of its last reading.
    age: u8,
    /// The longest recent gap between readings, in rounds.
    gap: u8,
    /// The attempts that have failed since it last delivered, and three flags.
    failures: u8,
    /// Four bits for the attempts that have failed since then in scenarios that used to deliver, and
    /// above them four for how many more than usual it has lately come back from.
    losses: u8,
    /// For how many rounds in a row both directions were reported, each by itself.
    rounds_paired: u8,
}

impl ArcHistory {
    /// This lap's failures are in the count.
    const COUNTED: u8 = 0x80;
    /// It had failed, and has delivered in this lap.
    const REVIVED: u8 = 0x40;
    /// Its last reading delivered nothing.
    const MISSED: u8 = 0x20;
    const FAILURES: u8 = Self::MISSED - 1;
    const MOST_LOSSES: u8 = 0x0F;

    pub(super) const UNHEARD: Self = Self {
        age: NEVER,
        gap: 0,
        failures: 0,
        losses: 0,
        rounds_paired: 0,
    };

    /// Of this direction alone.
    pub(super) fn health(&self) -> Health {
        match self.age {
            NEVER => Health::Unheard,
            _ if self.failures & Self::FAILURES >= DEAD_ATTEMPTS => Health::Dead,
            _ if self.has_failed() || self.is_overdue() => Health::Stale,
            _ => Health::Working,
        }
    }

    /// Of a link whose packets need both directions.
    pub(super) fn health_with(&self, other: &Self) -> Health {
        let (newer, older) = if self.age <= other.age {
            (self, other)
        } else {
            (other, self)
        };
        match (newer.health(), older.health()) {
            (health, Health::Unheard) => health,
            (Health::Working, Health::Stale) if older.is_disused() => Health::Working,
            (Health::Working, Health::Stale) if !older.has_failed() => Health::OneWay,
            (one, other) => one.max(other),
        }
    }

    fn is_overdue(&self) -> bool {
        is_overdue(self.age, self.gap, STALE_GAPS)
    }

    /// Whether its reports have ended, and never went steadily with those of the other direction.
    /// A stack that reports only parents leaves such a direction behind when two nodes swap roles.
    fn is_disused(&self) -> bool {
        self.is_overdue() && self.rounds_paired < STALE_GAPS
    }

    fn has_failed(&self) -> bool {
        let (losses, tolerance) = self.losses();
        self.failures & Self::FAILURES >= DEAD_ATTEMPTS
            || losses >= (DEAD_ATTEMPTS + tolerance).min(Self::MOST_LOSSES)
    }

    fn losses(&self) -> (u8, u8) {
        (self.losses & Self::MOST_LOSSES, self.losses >> 4)
    }

    fn set_losses(&mut self, losses: u8, tolerance: u8) {
        self.losses = losses.min(Self::MOST_LOSSES) | tolerance << 4;
    }

    fn begin_lap(&mut self) {
        let (losses, tolerance) = self.losses();
        self.failures &= Self::FAILURES | Self::MISSED;
        self.set_losses(losses, tolerance.saturating_sub(1));
    }

    fn clear_failures(&mut self) {
        // Losses that ended so soon were a jam on some channels. For a few laps, as many are no news.
        let (losses, tolerance) = self.losses();
        let survived = match losses {
            DEAD_ATTEMPTS..Self::MOST_LOSSES => losses - DEAD_ATTEMPTS + TOLERANT_LAPS,
            _ => 0,
        };
        self.failures &= Self::COUNTED | Self::REVIVED;
        self.set_losses(0, tolerance.max(survived));
    }

    fn hear(&mut self, age: u8, measure: &Measure, other: &Self) {
        if measure.has_delivered {
            self.failures |= Self::COUNTED | if self.has_failed() { Self::REVIVED } else { 0 };
            self.clear_failures();
        } else if self.age == NEVER {
            self.failures = DEAD_ATTEMPTS | Self::COUNTED;
        } else if self.failures < Self::COUNTED {
            let failures = (self.failures & Self::FAILURES) + measure.attempts.min(ATTEMPTS_A_LAP);
            self.failures = failures.min(DEAD_ATTEMPTS) | Self::COUNTED;
        }
        if !measure.has_delivered {
            self.failures |= Self::MISSED;
        }
        let is_paired = !measure.is_round_trip && other.age <= self.age;
        if let Some(gap) = rejuvenate(&mut self.age, age) {
            self.gap = gap.max(self.gap - self.gap / 4);
            self.rounds_paired = u8::from(is_paired) * self.rounds_paired.saturating_add(1);
        }
    }
}

fn is_overdue(age: u8, gap: u8, gaps: u8) -> bool {
    age != NEVER && age > gap.max(1).saturating_mul(gaps).min(OLDEST - 1)
}

/// Lowers an age, and gives the rounds that this closes.
fn rejuvenate(age: &mut u8, to: u8) -> Option<u8> {
    let before = core::mem::replace(age, to.min(*age));
    (before != NEVER && before > to).then(|| before - to)
}

fn grow_older(age: &mut u8) {
    *age += u8::from(*age < OLDEST);
}

/// Notes a reading, and gives the trust that the earlier ratios still deserve: none in the lap in
/// which a link that had failed comes back.
pub(super) fn hear(
    topology: &mut Topology<'_>,
    ratios: &mut Ratios<'_>,
    (arc, scenarios): (usize, Range<usize>),
    time: u32,
    measure: &Measure,
) -> f32 {
    let (source, scenario) = (topology.tail(arc), scenarios.start);
    let (node, history) = (&topology.nodes[source], topology.nodes[source].history);
    // Several samples of one moment are one report.
    let is_repeat = ratios.is_seen(arc, scenario)
        && (time != history.lap_start || !node.is(NodeFlags::NEW_LAP));
    if is_repeat || history.lap_age > 1 {
        begin_lap(topology, source, time);
        let mut arcs = topology.arcs_from(source);
        while let Some(arc) = arcs.next(topology) {
            topology.arcs[arc].history.begin_lap();
            ratios.begin_lap(arc);
        }
    }

    let age = topology.nodes[source].history.lap_age;
    let [mut own, mut other] = [arc, arc ^ 1].map(|arc| topology.arcs[arc].history);
    if measure.has_delivered {
        for node in [source, topology.head(arc)] {
            topology.nodes[node].history.hear(age);
        }
        if own.has_failed() {
            ratios.forget_contradicted(arc);
        }
        if measure.is_round_trip {
            other.clear_failures();
            other.rounds_paired = 0;
        } else if other.is_disused() && !ratios.is_directed {
            other.clear_failures();
            ratios.forget(arc ^ 1, scenarios);
        }
    } else if ratios.is_awaited(arc, scenario) {
        // A lap over many channels can take hours, so these count before it ends. With few
        // scenarios each counts for more.
        let share = usize::from(DEAD_ATTEMPTS).div_ceil(ratios.scenarios) as u8;
        let lost = share.min(measure.attempts).min(ATTEMPTS_A_LAP);
        let (losses, tolerance) = own.losses();
        own.set_losses(losses + lost, tolerance);
    }
    own.hear(age, measure, &other);
    (topology.arcs[arc].history, topology.arcs[arc ^ 1].history) = (own, other);
    if own.failures & ArcHistory::REVIVED == 0 {
        1.0
    } else {
        0.0
    }
}

/// Whether a link of the node has just failed, and none of its others shows that it is still there.
pub(super) fn is_failing(topology: &Topology<'_>, node: usize) -> bool {
    let (mut arcs, mut has_failed) = (topology.arcs_from(node), false);
    while let Some(arc) = arcs.next(topology) {
        let [there, back] = [arc, arc ^ 1].map(|arc| &topology.arcs[arc].history);
        match there.health_with(back) {
            Health::Working if (there.failures | back.failures) & ArcHistory::MISSED == 0 => {
                return false;
            }
            Health::Stale => has_failed |= there.has_failed() || back.has_failed(),
            _ => {}
        }
    }
    has_failed
}

/// After this, a reading with the same time as the last can still be a new report.
pub(super) fn end_batch(topology: &mut Topology<'_>) {
    for node in topology.all_nodes_mut() {
        node.flags.remove(NodeFlags::NEW_LAP);
    }
}

fn begin_lap(topology: &mut Topology<'_>, source: usize, time: u32) {
    topology.nodes[source].flags.insert(NodeFlags::NEW_LAP);
    let history = &mut topology.nodes[source].history;
    // A clock that steps back shows no time passing.
    let pause = time
        .wrapping_sub(history.lap_start)
        .cast_signed()
        .clamp(0, u16::MAX.into()) as u16;
    let waited = history.waited.saturating_add(pause);
    (history.lap_start, history.waited) = (time, waited);

    history.laps = history.laps.saturating_add(1);
    if history.laps <= 0 {
        history.waited = 0;
        return;
    }
    if history.lap_age == 0 {
        let is_impatient = history.laps >= PATIENCE;
        // A source that has paused for about a period keeps the same pace, and need wait no longer.
        let is_late = |period: u16| match period {
            0 => is_impatient,
            _ => pause >= period - period / 4 || waited.saturating_sub(period / 2) >= period,
        };
        if !end_round_if_due(topology, &is_late) {
            return;
        }
    }

    let history = &mut topology.nodes[source].history;
    let (period, missed) = (history.period, history.lap_age);
    (history.waited, history.laps) = (0, 0);
    if missed != NEVER {
        history.period = waited.max(period - period / 4);
        // It has missed many rounds, but by its own clock this lap follows the last.
        if missed > SILENT_GAPS && waited / 2 < period && waited > 0 {
            history.laps = 0_i8.saturating_sub_unsigned(missed);
        }
    }
    // One that has fallen behind only catches up.
    history.lap_age = u8::from(history.lap_age > 1);
    // A lap turns one vote at most, so most need no count.
    match topology.missing_votes.checked_sub(2) {
        Some(missing) => topology.missing_votes = missing,
        None => _ = end_round_if_due(topology, &|_| false),
    }
}

/// Ends the round if most of the recent sources are ahead of it, or late by their period.
fn end_round_if_due(topology: &mut Topology<'_>, is_late: &dyn Fn(u16) -> bool) -> bool {
    let mut majority = 0_i32;
    for node in topology.all_nodes() {
        let NodeHistory {
            lap_age, period, ..
        } = node.history;
        if node.is(NodeFlags::KNOWN) && lap_age <= SILENT_GAPS {
            majority += if lap_age == 0 || is_late(period) {
                1
            } else {
                -1
            };
        }
    }
    topology.missing_votes = majority.min(0).unsigned_abs();
    if majority > 0 {
        for node in topology.all_nodes_mut() {
            grow_older(&mut node.history.age);
            grow_older(&mut node.history.lap_age);
            node.history.laps = node.history.laps.max(0);
        }
        for arc in &mut topology.arcs[..topology.arc_slots] {
            grow_older(&mut arc.history.age);
        }
    }
    majority > 0
}
