//! Holds trees against the rules with the core's checker, and puts what it finds into words.

use std::cell::RefCell;

use owatree_core::{Checker, Problem, Rule, Violation};

use super::Model;
use super::stretch::path_lengths;
use crate::diagnostic::message;
use crate::diagnostic::words::counted;
use crate::names::{describe, typed};
use crate::{Message, Result};

/// A rule that a tree breaks.
#[derive(Clone, Debug)]
pub(crate) struct Breach {
    pub(crate) violation: Violation,
    pub(crate) words: Message,
}

pub(crate) struct TreeCheck<'m> {
    pub(crate) model: &'m Model<'m>,
    pub(crate) problem: Problem<'m>,
    memory: RefCell<Vec<u64>>,
}

impl<'m> TreeCheck<'m> {
    pub(crate) fn new(model: &'m Model<'m>) -> Result<Self> {
        let problem = model.problem()?;
        Ok(Self {
            model,
            memory: vec![0; Checker::memory_words(&problem)].into(),
            problem,
        })
    }

    /// Whether a spanning tree obeys every rule.
    pub(crate) fn allows(&self, tree: &[u32]) -> bool {
        self.violation(tree).is_none()
    }

    fn violation(&self, tree: &[u32]) -> Option<Violation> {
        (self.problem.rules().next().is_some() || !self.problem.budgets().is_empty())
            .then_some(())?;
        (self.totals(tree, |_| ()).err()).or_else(|| self.hidden_violation(tree))
    }

    /// Under energy, the integer value of an allowed tree.
    pub(crate) fn energy_value(&self, tree: &[u32]) -> Option<i64> {
        let value = self.totals(tree, |totals| totals[0]).ok();
        value.filter(|_| self.hidden_violation(tree).is_none())
    }

    fn totals<T>(&self, tree: &[u32], read: fn(&[i64]) -> T) -> Result<T, Violation> {
        let memory = &mut self.memory.borrow_mut();
        let mut checker = Checker::new(&self.problem, memory).expect("the memory was measured");
        checker.check(tree).map(read)
    }

    /// A budget, a path's length or a load that is exceeded, if rounding could hide that from the core.
    pub(crate) fn hidden_violation(&self, tree: &[u32]) -> Option<Violation> {
        let rules = &self.model.rules;
        if self.model.budgets.is_loose {
            let mut spent = rules.budgets.iter().zip(self.model.spending(tree));
            if let Some(budget) = spent.position(|(budget, total)| total > budget.limit) {
                return Some(Violation::Budget(budget as u32));
            }
        }
        let shape = &rules.are_loose().then(|| rules.rooted(tree))?;
        let overlong = rules
            .stretch
            .as_ref()
            .and_then(|it| it.overlong(rules.network, shape));
        let overloaded = || {
            rules
                .load
                .as_ref()?
                .overloaded(rules, shape)
                .map(Violation::Load)
        };
        overlong.map(Violation::Length).or_else(overloaded)
    }

    /// A rule that a spanning tree breaks.
    pub(crate) fn breach(&self, tree: &[u32]) -> Option<Breach> {
        let (rules, violation) = (&self.model.rules, self.violation(tree)?);
        let link = |link| describe(rules.network, link);
        let words = match violation {
            Violation::Forbidden(had) => {
                message!("{}: it has {}", typed(Rule::Forbidden(&[])), link(had))
            }
            Violation::Required(lacked) => {
                message!("{}: it lacks {}", typed(Rule::Required(&[])), link(lacked))
            }
            Violation::Changes => {
                let most = rules.max_changes.unwrap_or(0);
                let option = typed(Rule::MaxChanges { current: &[], most });
                let new = rules
                    .present
                    .as_ref()
                    .map_or(0, |present| present.count_new(tree));
                message!("{}: it has {}", option, counted(new, "new link"))
            }
            Violation::Depth(node) => {
                let option = rules.depth.option(node);
                let hops = counted(rules.rooted(tree).depth[node as usize], "hop");
                message!("{}: {} is {hops} deep", option, rules.quoted(node))
            }
            Violation::Children(node) => {
                let children = counted(rules.rooted(tree).children[node as usize], "child");
                message!(
                    "{}: {} has {children}",
                    rules.room_option(node),
                    rules.quoted(node)
                )
            }
            Violation::Degree(node) => {
                let at_node = tree
                    .iter()
                    .filter(|&&link| rules.ends(link).contains(&node));
                let links = counted(at_node.count(), "link");
                message!(
                    "{}: {} has {links}",
                    rules.degree.option(node),
                    rules.quoted(node)
                )
            }
            Violation::Direction(used) => {
                message!(
                    "{}: it uses {} the wrong way",
                    rules.typed(Rule::Directed),
                    link(used)
                )
            }
            Violation::Length(node) => {
                let length = &path_lengths(rules.network, &rules.rooted(tree))[node as usize];
                let (option, cost) = (
                    rules.typed(Rule::MaxLengthByNode(&[])),
                    rules.stretch.as_ref()?.excess(node, length),
                );
                message!(
                    "{}: the path of {} costs {cost}",
                    option,
                    rules.quoted(node)
                )
            }
            Violation::Load(node) => {
                let load = &rules.loads(&rules.rooted(tree))[node as usize];
                let option = rules.load.as_ref()?.option_of(node);
                message!("{}: {} relays {load:.18}", option, rules.quoted(node))
            }
            Violation::Budget(budget) => {
                let total = &self.model.spending(tree)[budget as usize];
                let option = rules.budgets[budget as usize].option();
                message!("{}: its total is {total:.18}", option)
            }
            other => message!("a rule: {other}"),
        };
        Some(Breach { violation, words })
    }
}
