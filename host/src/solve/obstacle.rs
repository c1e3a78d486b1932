//! Says why there is no tree. Each plain obstacle is a proof, and is found in near-linear time.

use owatree_core::{Rule, Violation};

use super::greedy;
use crate::Message;
use crate::Obstacle::{self, Disconnected, NoRoom, Unavoidable, Unreachable};
use crate::diagnostic::words::{counted, listed};
use crate::diagnostic::{message, option};
use crate::graph::{Neighbours, RootedTree, cuts, marks};
use crate::model::budget::Budget;
use crate::model::rules::Rules;
use crate::model::{Model, stretch};
use crate::names::describe;

/// An obstacle, and the same in words.
pub(crate) type Reason = (Obstacle, Message);

/// An obstacle that needs no search. With a root there are the `usable` links.
pub(crate) fn plain(model: &Model<'_>, usable: Option<&Neighbours>) -> Option<Reason> {
    in_links(&model.rules)
        .or_else(|| in_limits(&model.rules, usable?))
        .or_else(|| in_budgets(model, usable))
}

/// An obstacle that needs no root.
fn in_links(rules: &Rules<'_>) -> Option<Reason> {
    if let Some(&link) = rules.required.iter().find(|&&link| !rules.is_usable(link)) {
        let words = message!(
            "{} is both required and forbidden",
            describe(rules.network, link)
        );
        return Some((Unavoidable(Violation::Forbidden(link)), words));
    }
    if let Some((link, cycle)) = rules.cycle(&rules.required) {
        let words = message!("among those of {}, {cycle}", option("require"));
        return Some((Unavoidable(Violation::Required(link)), words));
    }
    disconnection(rules)
        .or_else(|| too_few_links(rules))
        .or_else(|| {
            let (repairs, most) = (rules.repairs(rules.present.as_ref()?), rules.max_changes?);
            (repairs > most as usize).then(|| {
                let words = message!(
                    "{} is too few: the present tree needs {}",
                    option("max-changes").set_to(most),
                    counted(repairs, "new link")
                );
                (Unavoidable(Violation::Changes), words)
            })
        })
}

fn disconnection(rules: &Rules<'_>) -> Option<Reason> {
    const SHOWN: usize = 3;
    let mut parts = rules.parts(rules.usable());
    let count = parts.count();
    if count == 1 {
        return None;
    }
    let leaders: Vec<u32> = rules.nodes().map(|node| parts.leader(node)).collect();
    let members = |leader: u32| {
        let nodes = rules
            .nodes()
            .filter(|&node| leaders[node as usize] == leader);
        format!(
            "{{{}}}",
            listed(nodes.map(|node| rules.network.label(node)))
        )
    };
    let firsts = rules.nodes().filter(|&node| leaders[node as usize] == node);
    let shown: Vec<_> = firsts.take(SHOWN).map(members).collect();
    let more = if count > SHOWN { ", ..." } else { "" };
    let all_links = 0..rules.network.link_count() as u32;
    let subject = if rules.parts(all_links).count() == 1 {
        "`forbid` leaves the network"
    } else {
        "the network is"
    };
    let words = message!(
        "{} in {count} parts: {}{more}; {} gives a tree in each",
        Message::from(subject),
        shown.join(", "),
        option("forest")
    );
    Some((Disconnected, words))
}

/// An obstacle in the limits on degree, in a network that is connected.
fn too_few_links(rules: &Rules<'_>) -> Option<Reason> {
    let (rule, nodes) = (rules.degree.rule()?, rules.network.node_count());
    let all = Neighbours::new(nodes, &rules.arcs, rules.usable());
    let required = Neighbours::new(nodes, &rules.arcs, rules.required.iter().copied());
    let roots = if rules.roots.is_empty() {
        &[0]
    } else {
        &rules.roots[..]
    };
    let (pieces, is_root) = (cuts::pieces(&all, roots), marks(nodes, roots));
    let crowded = rules.nodes().find_map(|node| {
        let to_join = pieces[node as usize] + u32::from(!is_root[node as usize]);
        let (needed, cause) =
            (to_join, "to join the network").max((required.of(node).len() as u32, "for `require`"));
        (needed > rules.degree.of(node)).then(|| {
            let (limit, needed) = (rules.degree.option(node), counted(needed, "link"));
            let words = message!(
                "{} cannot be met: {} needs {needed} {}",
                limit,
                rules.quoted(node),
                Message::from(cause)
            );
            (Unavoidable(Violation::Degree(node)), words)
        })
    });
    crowded.or_else(|| {
        let ends = rules
            .nodes()
            .map(|node| all.of(node).len().min(rules.degree.of(node) as usize));
        let (most, needed) = (ends.sum::<usize>() / 2, rules.tree_size());
        (most < needed).then(|| {
            let words = message!(
                "{} has room for only {most} of the {needed} links of a tree",
                rules.typed(rule)
            );
            (NoRoom, words)
        })
    })
}

/// A budget that even the tree of the least total in its column exceeds.
fn in_budgets(model: &Model<'_>, usable: Option<&Neighbours>) -> Option<Reason> {
    (0..)
        .zip(&model.rules.budgets)
        .find_map(|(number, budget)| {
            let tree = greedy::best_by(model, usable, false, |link| {
                budget.column.get(link as usize)
            });
            let least = budget.total(&model.carried(&tree));
            (least > budget.limit).then(|| {
                let words = message!(
                    "{} cannot be met: no tree's total is below {least:.18}",
                    budget.option()
                );
                (Unavoidable(Violation::Budget(number)), words)
            })
        })
}

/// An obstacle in the rules that need a root, in a network that is connected.
fn in_limits(rules: &Rules<'_>, usable: &Neighbours) -> Option<Reason> {
    if !rules.limits_shape() {
        return None;
    }
    wrong_way(rules, usable)
        .or_else(|| too_few_children(rules))
        .or_else(|| too_far(rules, usable))
        .or_else(|| too_long(rules, usable))
        .or_else(|| too_few_places(rules))
        .map(|(obstacle, words)| (obstacle, message!("{}{}", words, other_roots(rules))))
}

/// Limits depend on where the roots are, so a proof holds only for the stand-ins that were taken.
fn other_roots(rules: &Rules<'_>) -> Message {
    if rules.limits_shape() && !rules.stand_ins().is_empty() {
        Message::from("; naming a `root` in each part that has none may help")
    } else {
        Message::default()
    }
}

fn wrong_way(rules: &Rules<'_>, usable: &Neighbours) -> Option<Reason> {
    let limit = rules.is_directed().then(|| rules.typed(Rule::Directed))?;
    let mut reached = RootedTree::empty(usable.nodes());
    reached.grow(usable, &rules.roots, |_, _| true);
    let apart = || rules.nodes().filter(|&node| !reached.reaches(node));
    if let Some(first) = apart().next() {
        let apart = listed(apart().map(|node| rules.quoted(node)));
        let words = message!(
            "{} cannot be met: no path of arcs joins a root and {apart} in that direction; {}",
            limit,
            Message::from("`forest` or `exclude` plans without one")
        );
        return Some((Unreachable(first), words));
    }
    let mut is_settled = marks(usable.nodes(), &rules.roots);
    rules.required.iter().find_map(|&link| {
        let [_, child] = rules.arcs[link as usize];
        std::mem::replace(&mut is_settled[child as usize], true).then(|| {
            let (arc, child) = (describe(rules.network, link), rules.quoted(child));
            let words = message!(
                "{} cannot go with {}: {arc} gives {child} one parent too many",
                limit,
                option("require")
            );
            (Unavoidable(Violation::Required(link)), words)
        })
    })
}

fn too_few_children(rules: &Rules<'_>) -> Option<Reason> {
    let all = Neighbours::new(rules.network.node_count(), &rules.arcs, rules.usable());
    let pieces = cuts::pieces(&all, &rules.roots);
    // All of a node's required links but the one to its parent lead to children.
    let mut required = vec![-1_i64; rules.network.node_count()];
    rules
        .roots
        .iter()
        .for_each(|&root| required[root as usize] = 0);
    for node in rules.required.iter().flat_map(|&link| rules.ends(link)) {
        required[node as usize] += 1;
    }
    rules.nodes().find_map(|node| {
        let (pieces, required) = (pieces[node as usize], required[node as usize]);
        let (needed, cause) = if pieces > rules.room(node) {
            (pieces.into(), "as the only way to some nodes")
        } else if required > rules.room(node).into() {
            (required, "for the links of `require`")
        } else {
            return None;
        };
        let (limit, needed) = (rules.room_option(node), counted(needed, "child"));
        let words = message!(
            "{} cannot be met: {} needs {needed} {}",
            limit,
            rules.quoted(node),
            Message::from(cause)
        );
        Some((Unavoidable(Violation::Children(node)), words))
    })
}

fn too_far(rules: &Rules<'_>, usable: &Neighbours) -> Option<Reason> {
    let mut nearest = RootedTree::empty(usable.nodes());
    nearest.grow(usable, &rules.roots, |node, _| rules.room(node) > 0);
    if let Some(node) = rules.nodes().find(|&node| !nearest.reaches(node)) {
        let ends_a_way = |&last: &u32| {
            nearest.reaches(last) && usable.of(last).iter().any(|hop| !nearest.reaches(hop.to))
        };
        let mut options: Vec<_> = rules
            .nodes()
            .filter(ends_a_way)
            .map(|last| rules.room_option(last))
            .collect();
        options.sort_unstable_by(|one, other| one.cmp(other));
        options.dedup();
        let limit = Message::join(options, " with ");
        let words = message!(
            "{} cannot be met: every way to {} passes a node that may have no children",
            limit,
            rules.quoted(node)
        );
        return Some((Unreachable(node), words));
    }
    let too_deep = |&&node: &&u32| nearest.depth[node as usize] > rules.depth.of(node);
    let &furthest = nearest.order.iter().rfind(too_deep)?;
    let (limit, hops) = (
        rules.depth.option(furthest),
        nearest.depth[furthest as usize],
    );
    let around = if !rules.leaves.is_empty() {
        " without passing a `leaf`"
    } else if rules.nodes().any(|node| rules.room(node) == 0) {
        " without passing a node that may have no children"
    } else {
        ""
    };
    let words = message!(
        "{} cannot be met: {} is at least {} from a root{}",
        limit,
        rules.quoted(furthest),
        counted(hops, "hop"),
        Message::from(around)
    );
    Some((Unavoidable(Violation::Depth(furthest)), words))
}

/// The least lengths may pass nodes that cannot relay, and the ways around those may be too long.
fn too_long(rules: &Rules<'_>, usable: &Neighbours) -> Option<Reason> {
    let relays = |node| rules.room(node) > 0;
    let stretch = rules
        .stretch
        .as_ref()
        .filter(|_| !rules.nodes().all(relays))?;
    let lengths = stretch::shortest(rules, usable, relays).lengths;
    rules.nodes().zip(lengths).find_map(|(node, length)| {
        let length = length.filter(|length| *length > stretch.longest[node as usize])?;
        let words = message!(
            "{} cannot be met: around the nodes that may have no children, the path of {} costs at least {}",
            rules.typed(Rule::MaxLengthByNode(&[])),
            rules.quoted(node),
            stretch.excess(node, &length)
        );
        Some((Unavoidable(Violation::Length(node)), words))
    })
}

fn too_few_places(rules: &Rules<'_>) -> Option<Reason> {
    let nodes = rules.network.node_count();
    let places = rules.for_core().room(rules.roots.len(), nodes);
    (places < nodes).then(|| {
        let limits = [&rules.depth, &rules.children, &rules.degree].into_iter();
        let options: Vec<_> = limits
            .filter_map(|limit| Some(rules.typed(limit.rule()?)))
            .collect();
        let words = message!(
            "{} has room for only {places} of the {nodes} nodes",
            Message::join(options, " with ")
        );
        (NoRoom, words)
    })
}

/// What is left to say once a search has proved that there is no tree.
pub(crate) fn after_search(rules: &Rules<'_>) -> Reason {
    let mut options: Vec<_> = rules
        .for_core()
        .iter()
        .map(|rule| rules.typed(rule))
        .collect();
    let limits = [&rules.children, &rules.degree, &rules.depth];
    options.extend(limits.iter().filter_map(|limit| limit.folded_option()));
    options.reverse();
    options.extend(rules.budgets.iter().map(Budget::option));
    let together = if options.len() > 1 { " together" } else { "" };
    let words = message!(
        "no tree obeys {}{together}{}",
        Message::join(options, " and "),
        other_roots(rules)
    );
    (Obstacle::Rules, words)
}
