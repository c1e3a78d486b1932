//! From a search's steps to a certificate. It uses only the core, so the core's tests include it too.
//!
//! A search derives bounds again and again, in rounds and for one order of the scenarios after
//! another. All derivations go to a spool, and only each order's best is written out.

mod spool;
mod statement;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;

use owatree_core::derivation::{Relaxation, Step, Variable};
use owatree_core::{Error, Problem, Search, Settings, Status, Techniques};

use self::spool::Spool;
pub(crate) use self::statement::statement;

/// Steps in the spool that prove a bound.
struct Derivation {
    bound: i128,
    steps: Range<u64>,
}

/// What one stage of a search has proved.
#[derive(Default)]
struct Stage {
    /// The scenario whose best total it seeks, if it does.
    scenario: Option<usize>,
    base: Vec<Range<u64>>,
    /// By the scenarios that are placed: block after block from the last rank, each block rising.
    orders: BTreeMap<Vec<u8>, Derivation>,
    /// The size of the block that follows so many placed scenarios.
    block_sizes: BTreeMap<usize, usize>,
}

/// All that a search has proved.
#[derive(Default)]
pub(crate) struct Derivations {
    spool: Spool,
    stages: Vec<Stage>,
    /// Bounds on single scenarios' totals.
    least: Vec<(usize, Derivation)>,
    /// The present derivation's order, and where it and its last bound start.
    order: Vec<u8>,
    start: u64,
    bound_start: u64,
    /// What rounding says of the next bound.
    rounded: Option<i128>,
    /// The lines that the last bound still lacks, from the last.
    lines_due: &'static [&'static str],
    scenarios: usize,
    is_regret: bool,
    /// Under regret a tree with each scenario's best total, and the best trees if several are listed.
    trees: Vec<Vec<u32>>,
    /// Whether the bound is for all trees but those.
    is_listing: bool,
    /// The search's last word, in scores.
    bound: i128,
    is_infeasible: bool,
}

/// Makes a search, and has `drive` run it with the recorder that it is given.
pub(crate) fn record<T>(
    problem: &Problem<'_>,
    settings: Settings,
    memory_words: impl FnOnce(&Settings) -> usize,
    drive: impl FnOnce(&mut Search<'_>, &dyn Fn(Step<'_>)) -> T,
) -> Result<(T, Derivations), Error> {
    let (graph, criterion) = (problem.graph(), problem.criterion());
    let derivations = RefCell::new(Derivations {
        scenarios: graph.scenarios(),
        is_regret: criterion.is_regret(),
        ..Derivations::default()
    });
    let settings = settings.within(Techniques::CERTIFIED);
    let words = graph.links().div_ceil(64).max(1);
    let mut sets = vec![0; usize::from(criterion.is_regret()) * graph.scenarios() * words];
    let mut memory = vec![0; memory_words(&settings)];
    let mut search = Search::new(problem, settings, &mut memory)?;
    search.keep_ideal_trees(&mut sets);
    let result = drive(&mut search, &|step| derivations.borrow_mut().note(step));

    let mut derivations = derivations.into_inner();
    derivations.bound = search.bound() * if criterion.is_maximized() { -1 } else { 1 };
    derivations.is_infeasible = search.status() == Status::Infeasible;
    if settings != settings.best(1) && search.status() == Status::Optimal {
        let listed = (0..).map_while(|rank| search.tree(rank));
        derivations.trees = listed.map(|tree| tree.links().collect()).collect();
        (derivations.is_listing, derivations.bound) = (true, search.bound_of_others());
    }
    if search.best().is_some() {
        let links = |set: &[u64]| {
            let has = |link: &u32| set[*link as usize / 64] >> (link % 64) & 1 != 0;
            (0..graph.links() as u32).filter(has).collect()
        };
        derivations.trees.extend(sets.chunks(words).map(links));
    }
    Ok((result, derivations))
}

impl Derivations {
    fn note(&mut self, step: Step<'_>) {
        match step {
            Step::Stage(scenario) => self.stages.push(Stage {
                scenario,
                ..Stage::default()
            }),
            Step::Root {
                ranking,
                ends_group,
            } => self.begin(ranking, ends_group),
            Step::Rounded(price) => self.rounded = Some(price),
            Step::Bound {
                scale,
                multipliers,
                relaxation,
            } => {
                self.bound_start = self.spool.position();
                let (keyword, lines_due): (_, &[_]) = match relaxation {
                    Relaxation::Spanning => ("spanning", &[]),
                    Relaxation::Paths => ("paths", &[]),
                    Relaxation::Arborescence => ("arborescence", &["sets"]),
                    Relaxation::Flow => ("flow", &["sets", "taken", "children"]),
                };
                self.lines_due = lines_due;
                let line = self.spool.line(keyword).number(1_i64 << scale);
                multipliers.iter().fold(line, |line, &m| line.number(m));
                if let Some(price) = self.rounded.take() {
                    self.spool.word("within").number(price);
                }
            }
            Step::Children(node, depth, multiplier) => {
                let line = self.begin_lines_until(2);
                line.number(node).number(depth).number(multiplier);
            }
            Step::Taken(link, multiplier) => {
                self.begin_lines_until(1).number(link).number(multiplier);
            }
            Step::Route(node, least) => {
                let line = self.begin_lines_until(1).line("route");
                line.number(node).number(least);
            }
            Step::Flow(arc, depth, multiplier) => {
                self.spool.number(arc).number(depth).number(multiplier);
            }
            Step::Set(payment, holder) => {
                let line = self.begin_lines_until(0).number(payment);
                match holder {
                    Some(holder) => line.number(holder),
                    None => line.word("-"),
                };
            }
            Step::NoRoute => _ = self.spool.line("layers"),
            Step::Branch(variable, take) => {
                let line = self.spool.line("branch");
                let line = line.word(if take { "yes" } else { "no" });
                match variable {
                    Variable::Link(link) => line.word("link").number(link),
                    Variable::Arc(arc) => line.word("arc").number(arc),
                    Variable::Depth(node, depth) => line.word("depth").number(node).number(depth),
                };
            }
            Step::Backtrack => _ = self.spool.line("done"),
            Step::Proved(bound) => {
                let steps = self.start..self.spool.position();
                if let Some(Stage { orders, .. }) = self.stages.last_mut()
                    && orders.get(&self.order).is_none_or(|old| bound > old.bound)
                {
                    orders.insert(self.order.clone(), Derivation { bound, steps });
                }
            }
            // Under regret the best totals say more.
            Step::Least(..) if self.is_regret => {}
            Step::Least(scenario, bound) => {
                let steps = self.bound_start..self.spool.position();
                self.least.push((scenario, Derivation { bound, steps }));
            }
            Step::Base => {
                if let Some(stage) = self.stages.last_mut() {
                    stage.base.push(self.start..self.spool.position());
                }
            }
        }
    }

    fn begin(&mut self, ranking: &[u8], ends_group: &[u8]) {
        self.start = self.spool.position();
        self.order.clear();
        let mut end = ranking.len();
        for start in (1..end).rev().filter(|&rank| ends_group[rank - 1] != 0) {
            let placed = self.order.len();
            self.order.extend(&ranking[start..end]);
            self.order[placed..].sort_unstable();
            if let Some(stage) = self.stages.last_mut() {
                stage.block_sizes.insert(placed, end - start);
            }
            end = start;
        }
    }

    /// Begins the last bound's further lines until only `left` are due.
    fn begin_lines_until(&mut self, left: usize) -> &mut Spool {
        for keyword in self.lines_due[left..].iter().rev() {
            self.spool.line(keyword);
        }
        self.lines_due = &self.lines_due[..left];
        &mut self.spool
    }

    /// Writes all that follows the statement. `tree` is the result's, and `is_optimal` its status.
    pub(crate) fn write(
        &mut self,
        tree: Option<&[u32]>,
        is_optimal: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut writer = Writer {
            spool: &mut self.spool,
            scenarios: self.scenarios,
            out,
        };
        for links in self.trees.iter().map(Vec::as_slice).chain(tree) {
            write!(writer.out, "tree")?;
            (links.iter()).try_for_each(|link| write!(writer.out, " {link}"))?;
            writeln!(writer.out)?;
        }
        for (scenario, least) in &self.least {
            write!(writer.out, "least {scenario} {}", least.bound)?;
            writer.derivation(&[], least)?;
        }
        for stage in &self.stages {
            if let Some((scenario, best)) = stage.scenario.zip(stage.orders.values().next()) {
                write!(writer.out, "least {scenario} {}", best.bound)?;
                writer.derivation(&stage.base, best)?;
            }
        }
        match (self.is_infeasible, is_optimal) {
            (true, _) => write!(writer.out, "claim infeasible"),
            _ if self.is_listing => write!(writer.out, "claim others {}", self.bound),
            (_, true) => write!(writer.out, "claim optimal {}", self.bound),
            (_, false) => write!(writer.out, "claim bound {}", self.bound),
        }?;
        let none = Stage::default();
        let last = self.stages.last().filter(|stage| stage.scenario.is_none());
        writer.orders(last.unwrap_or(&none), &[], self.bound)?;
        writeln!(writer.out, "end")
    }
}

/// Each method starts at the end of a line, and ends at the start of one.
struct Writer<'w> {
    spool: &'w mut Spool,
    scenarios: usize,
    out: &'w mut dyn Write,
}

impl Writer<'_> {
    fn derivation(&mut self, base: &[Range<u64>], derivation: &Derivation) -> io::Result<()> {
        let own = &derivation.steps;
        for steps in base.iter().filter(|steps| steps.end <= own.start) {
            self.spool.copy(steps, self.out)?;
        }
        self.spool.copy(own, self.out)?;
        self.out.write_all(b"\ndone\n")
    }

    /// The proof of `bound` for the orders that begin with the `placed` scenarios.
    fn orders(&mut self, stage: &Stage, placed: &[u8], bound: i128) -> io::Result<()> {
        if let Some(own) = stage.orders.get(placed).filter(|own| own.bound >= bound) {
            return self.derivation(&stage.base, own);
        }
        let size = stage.block_sizes.get(&placed.len()).copied().unwrap_or(0);
        let mut cases: Vec<_> = (stage.orders.range(placed.to_vec()..))
            .take_while(|(order, _)| order.starts_with(placed))
            .filter_map(|(order, _)| order.get(..placed.len() + size))
            .collect();
        cases.dedup();
        if size == 0 || Some(cases.len()) != binomial(self.scenarios - placed.len(), size) {
            // The bound then needs no order: it follows from each scenario's own, or there is no tree.
            return self.out.write_all(b"\ndone\n");
        }
        writeln!(self.out, "\nsplit {size}")?;
        for case in cases {
            write!(self.out, "last")?;
            (case[placed.len()..].iter()).try_for_each(|last| write!(self.out, " {last}"))?;
            self.orders(stage, case, bound)?;
        }
        Ok(())
    }
}

/// `None` if it is huge.
fn binomial(all: usize, chosen: usize) -> Option<usize> {
    (0..chosen.min(all - chosen)).try_fold(1_usize, |count, done| {
        Some(count.checked_mul(all - done)? / (done + 1))
    })
}
