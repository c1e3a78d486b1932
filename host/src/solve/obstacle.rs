//! Says why there is no tree. Each plain obstacle is a proof, and is found in near-linear time.

use crate::graph::{Neighbours, RootedTree, cuts};
use crate::model::rules::Rules;
use crate::names::{counted, describe, listed, typed};

/// An obstacle that needs no root.
pub(super) fn in_links(rules: &Rules<'_>) -> Option<String> {
    if let Some(&link) = rules.required.iter().find(|&&link| !rules.is_usable(link)) {
        return Some(format!(
            "{} is both required and forbidden",
            describe(rules.network, link)
        ));
    }
    if let Some(cycle) = rules.cycle(&rules.required) {
        return Some(format!("among those of --require, {cycle}"));
    }
    disconnection(rules).or_else(|| {
        let (repairs, most) = (rules.repairs(rules.present.as_ref()?), rules.max_changes?);
        (repairs > most as usize).then(|| {
            format!(
                "--max-changes {most} is too few: the present tree needs {}",
                counted(repairs, "new link")
            )
        })
    })
}

fn disconnection(rules: &Rules<'_>) -> Option<String> {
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
        "--forbid leaves the network"
    } else {
        "the network is"
    };
    Some(format!(
        "{subject} in {count} parts: {}{more}; --forest gives a tree in each",
        shown.join(", ")
    ))
}

/// An obstacle in the limits on depth and children, in a network that is connected.
pub(super) fn in_limits(rules: &Rules<'_>, usable: &Neighbours) -> Option<String> {
    if !rules.limits_shape() {
        return None;
    }
    too_few_children(rules, &cuts::pieces(usable, &rules.roots))
        .or_else(|| too_far(rules, usable))
        .or_else(|| too_few_places(rules))
        .map(|reason| reason + other_roots(rules))
}

/// Limits depend on where the roots are, so a proof holds only for the stand-ins that were taken.
fn other_roots(rules: &Rules<'_>) -> &'static str {
    if rules.limits_shape() && !rules.stand_ins().is_empty() {
        "; naming a --root in each part that has none may help"
    } else {
        ""
    }
}

fn too_few_children(rules: &Rules<'_>, pieces: &[u32]) -> Option<String> {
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
            (required, "for the links of --require")
        } else {
            return None;
        };
        let (option, needed) = (rules.room_option(node), counted(needed, "child"));
        Some(format!(
            "{option} cannot be met: {} needs {needed} {cause}",
            rules.quoted(node)
        ))
    })
}

fn too_far(rules: &Rules<'_>, usable: &Neighbours) -> Option<String> {
    let mut nearest = RootedTree::empty(usable.nodes());
    nearest.grow(usable, &rules.roots, |node, _| rules.room(node) > 0);
    if let Some(node) = rules.nodes().find(|&node| !nearest.reaches(node)) {
        let option = if rules.limits.max_children == Some(0) {
            "--max-children 0"
        } else {
            "--leaf"
        };
        return Some(format!(
            "{option} cannot be met: every way to {} passes a node that may have no children",
            rules.quoted(node)
        ));
    }
    let furthest = nearest.deepest();
    let hops = nearest.depth[furthest as usize];
    let most = rules.limits.max_depth.filter(|&most| hops > most)?;
    let around = if rules.leaves.is_empty() {
        ""
    } else {
        " without passing a --leaf"
    };
    Some(format!(
        "--max-depth {most} cannot be met: {} is at least {} from a root{around}",
        rules.quoted(furthest),
        counted(hops, "hop")
    ))
}

fn too_few_places(rules: &Rules<'_>) -> Option<String> {
    let (depth, children) = (rules.limits.max_depth?, rules.limits.max_children?);
    let nodes = rules.network.node_count();
    let places = rules.for_core().room(rules.roots.len(), nodes);
    (places < nodes).then(|| format!("--max-depth {depth} with --max-children {children} has room for only {places} of the {nodes} nodes"))
}

/// What is left to say once a search has proved that there is no tree.
pub(super) fn after_search(rules: &Rules<'_>) -> String {
    let mut options: Vec<_> = rules.for_core().iter().map(typed).collect();
    options.reverse();
    let together = if options.len() > 1 { " together" } else { "" };
    format!(
        "no tree obeys {}{together}{}",
        options.join(" and "),
        other_roots(rules)
    )
}
