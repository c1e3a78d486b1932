//! The Lagrangian bound of a flow model on the layered graph, and what it rules out.
//!
//! If every node's depth is limited, a node's *layer* is its depth. Otherwise the roots are in
//! layer 0 and all others in layer 1. A *place* is a node in a layer, and a *layer arc* is an arc
//! with the layer of its head. A node's *route* is the layer arcs from a root to it.
//!
//! To a tree's price are added terms that are never positive for a tree of the domain, each times a
//! multiplier:
//! - a place's children, less its node's limit if the node is there;
//! - for a taken link, 1 less the tree's arcs of that link;
//! - for a node and a layer arc, whether the node's route has it, less whether the tree has it.
//!
//! What results is a constant, a cost for each layer arc of the tree, and a length for each route.
//! The sets of an [arborescence](crate::arborescence) bound the costs, and each route has a stated
//! least length. A tree pays more than this bound by two *penalties* for each of its layer arcs: its
//! reduced cost, and what a route that ends with it is longer than stated. None may be negative. So a
//! tree within the cutoff has no route whose own excess and other penalties pass the slack.

use std::iter::repeat_n;

use crate::arborescence::{Sets, add, reduced_cost};
use crate::domain::Domain;
use crate::goal::Prices;
use crate::problem::Problem;
use crate::text::Text;
use crate::{Checked, ensure};

/// The most layer arcs, and the most of those times the routes.
const MOST_PAIRS: usize = 1 << 22;
/// Lengths are not negative and stop at this, which only lowers a bound.
const FAR: i128 = i128::MAX;

/// What the trees of a domain may use. Each list is in the order of its numbers, and so of layers.
#[derive(Clone)]
pub(crate) struct Layers {
    arcs: Vec<LayerArc>,
    /// Each node but the roots, with the layer arcs that its route may use. There are none for a sum
    /// of links in one layer.
    routes: Vec<(usize, Vec<LayerArc>)>,
}

#[derive(Clone, Copy)]
struct LayerArc {
    number: u32,
    arc: u32,
    /// Places.
    from: u32,
    to: u32,
}

/// How places and layer arcs are numbered.
#[derive(Clone, Copy)]
struct Shape<'p> {
    problem: &'p Problem,
    is_layered: bool,
    /// The last layer.
    last: usize,
}

impl<'p> Shape<'p> {
    fn of(problem: &'p Problem) -> Checked<Self> {
        let nodes = problem.nodes.len();
        let depths = problem.nodes.iter().map(|node| node.max_depth);
        let deepest = depths.fold(0, i128::max);
        let is_layered = deepest < nodes as i128 - 1;
        let last = if is_layered { deepest.max(1) } else { 1 } as usize;
        let shape = Self {
            problem,
            is_layered,
            last,
        };
        let lists = if shape.has_routes() { nodes } else { 1 };
        let pairs = last
            .saturating_mul(2 * problem.links())
            .saturating_mul(lists);
        let fits = pairs.max(nodes.saturating_mul(last)) <= MOST_PAIRS;
        ensure(fits, "the problem is too large for a flow bound")?;
        Ok(shape)
    }

    fn has_routes(self) -> bool {
        self.is_layered || self.problem.sums_paths
    }

    fn places(self) -> usize {
        self.place(0, self.last + 1)
    }

    fn place(self, node: usize, layer: usize) -> usize {
        layer * self.problem.nodes.len() + node
    }

    fn layer_arcs(self) -> usize {
        self.number(0, self.last + 1)
    }

    fn number(self, arc: usize, layer: usize) -> usize {
        (layer - 1) * 2 * self.problem.links() + arc
    }

    /// `None` if the arc's tail cannot be in the layer before.
    fn layer_arc(self, arc: usize, layer: usize) -> Option<LayerArc> {
        let (tail, head) = (self.problem.tail(arc), self.problem.head(arc));
        let is_root = self.problem.nodes[tail].is_root;
        let before = layer - usize::from(self.is_layered || is_root);
        (is_root == (before == 0)).then(|| LayerArc {
            number: self.number(arc, layer) as u32,
            arc: arc as u32,
            from: self.place(tail, before) as u32,
            to: self.place(head, layer) as u32,
        })
    }

    fn head(self, layer_arc: &LayerArc) -> usize {
        self.problem.head(layer_arc.arc as usize)
    }

    /// Each place's distance from the roots or, if there is an `end`, to that node.
    fn distances(self, arcs: &[LayerArc], lengths: &[i128], end: Option<usize>) -> Vec<i128> {
        let mut distances = vec![FAR; self.places()];
        match end {
            None => (self.problem.roots.iter()).for_each(|&root| distances[root] = 0),
            Some(end) => (1..=self.last).for_each(|layer| distances[self.place(end, layer)] = 0),
        }
        loop {
            let mut has_changed = false;
            let mut relax = |known: u32, next: u32, length: i128| {
                let through = distances[known as usize].saturating_add(length);
                if through < distances[next as usize] {
                    (distances[next as usize], has_changed) = (through, true);
                }
            };
            let steps = arcs.iter().zip(lengths);
            match end {
                None => steps.for_each(|(arc, &length)| relax(arc.from, arc.to, length)),
                Some(_) => (steps.rev()).for_each(|(arc, &length)| relax(arc.to, arc.from, length)),
            }
            // The arcs come layer by layer, so one pass settles a layered graph.
            if self.is_layered || !has_changed {
                return distances;
            }
        }
    }
}

impl Layers {
    pub(crate) fn bytes(&self) -> usize {
        let routes = self.routes.iter().map(|(_, arcs)| size_of_val(&arcs[..]));
        size_of_val(&self.arcs[..]) + size_of_val(&self.routes[..]) + routes.sum::<usize>()
    }

    /// Takes a domain's layers out of it, or makes its first. `None` if it has no tree.
    fn take_from(domain: &mut Domain, shape: Shape<'_>) -> Option<Self> {
        if domain.is_empty {
            return None;
        }
        let problem = shape.problem;
        let mut layers = domain.layers.take().unwrap_or_else(|| {
            let (open, mut arcs) = (domain.open_arcs(), Vec::new());
            for layer in 1..=shape.last {
                arcs.extend(open.iter().filter_map(|&arc| shape.layer_arc(arc, layer)));
            }
            // A route does not leave its own node.
            let route = |node: usize| {
                let enters = |arc: &LayerArc| problem.tail(arc.arc as usize) != node;
                (node, arcs.iter().copied().filter(enters).collect())
            };
            let ends = (0..problem.nodes.len()).filter(|&node| !problem.nodes[node].is_root);
            let routes = ends.filter(|_| shape.has_routes()).map(route).collect();
            Self { arcs, routes }
        });
        layers.agree_with(domain, shape);
        (!domain.is_empty).then_some(layers)
    }

    /// A tree's layer arc is open, leads from a place that is reached to one that is allowed, and
    /// ends its head's route. Routes use only the tree's layer arcs, and each arc is in some layer.
    fn agree_with(&mut self, domain: &mut Domain, shape: Shape<'_>) {
        let problem = shape.problem;
        let mut is_open = vec![false; 2 * problem.links()];
        (domain.open_arcs().into_iter()).for_each(|arc| is_open[arc] = true);
        let mut is_allowed = vec![true; shape.places()];
        for layer in (1..=shape.last).filter(|_| shape.is_layered) {
            for (node, limits) in problem.nodes.iter().enumerate() {
                is_allowed[shape.place(node, layer)] = layer as i128 <= limits.max_depth;
            }
            for &(node, depth, is_within) in &domain.depths {
                is_allowed[shape.place(node, layer)] &= (layer <= depth) == is_within;
            }
        }
        let mut ends_route = vec![!shape.has_routes(); shape.layer_arcs()];
        for (node, arcs) in &self.routes {
            for arc in arcs.iter().filter(|arc| shape.head(arc) == *node) {
                ends_route[arc.number as usize] = true;
            }
        }
        let mut is_reached = vec![!shape.is_layered; shape.places()];
        (problem.roots.iter()).for_each(|&root| is_reached[root] = true);
        let mut is_kept = vec![false; shape.layer_arcs()];
        let mut has_layer = vec![false; is_open.len()];
        self.arcs.retain(|arc| {
            let stays = is_open[arc.arc as usize]
                && is_reached[arc.from as usize]
                && is_allowed[arc.to as usize]
                && ends_route[arc.number as usize];
            is_reached[arc.to as usize] |= stays;
            has_layer[arc.arc as usize] |= stays;
            is_kept[arc.number as usize] = stays;
            stays
        });
        for (_, arcs) in &mut self.routes {
            arcs.retain(|arc| is_kept[arc.number as usize]);
        }
        domain.keep_arcs(|arc, _| has_layer[arc]);
    }
}

/// The step without multipliers: each node needs some route.
pub(crate) fn apply_layers(problem: &Problem, domain: &mut Domain) -> Checked {
    crate::propagate::apply(problem, domain);
    let shape = Shape::of(problem)?;
    let Some(layers) = Layers::take_from(domain, shape) else {
        return Ok(());
    };
    for (node, arcs) in &layers.routes {
        let distances = shape.distances(arcs, &vec![0; arcs.len()], Some(*node));
        domain.is_empty |= problem.roots.iter().all(|&root| distances[root] == FAR);
    }
    domain.layers = Some(layers);
    Ok(())
}

pub(crate) fn apply(
    problem: &Problem,
    prices: &Prices<'_>,
    domain: &mut Domain,
    text: &mut Text<'_>,
) -> Checked {
    let shape = Shape::of(problem)?;
    let Some(mut layers) = Layers::take_from(domain, shape) else {
        // Nothing is left to prove, so the lines of the multipliers need only their form.
        let routes = usize::from(shape.has_routes()) * problem.tree_size();
        for keyword in ["children", "taken"]
            .into_iter()
            .chain(repeat_n("route", routes))
        {
            text.next_line()?;
            text.expect(keyword)?;
            while text.has_word() {
                text.nonnegative()?;
            }
        }
        return Sets::read(problem, text).map(drop);
    };
    let mut link_prices = vec![0; problem.links()];
    (domain.links.iter()).for_each(|link| link_prices[link.number()] = prices.of(link.number()));

    let (mut bound, mut costs) = read_rows(shape, &layers, &link_prices, domain, text)?;
    let (mut routes, mut route_penalties) = (Vec::new(), vec![0; shape.layer_arcs()]);
    for (node, arcs) in &layers.routes {
        let (least, lengths) = read_route(shape, (*node, arcs), &link_prices, &mut costs, text)?;
        let before = shape.distances(arcs, &lengths, None);
        for (arc, &length) in arcs.iter().zip(&lengths) {
            if shape.head(arc) == *node {
                let through = before[arc.from as usize].saturating_add(length);
                ensure(through >= least, "a route is shorter than stated")?;
                route_penalties[arc.number as usize] = through - least;
            }
        }
        bound = add(bound, least)?;
        routes.push((least, lengths));
    }
    let sets = Sets::read(problem, text)?;
    let mut paid = vec![0; 2 * problem.links()];
    for arc in domain.open_arcs() {
        paid[arc] = sets.entered(problem, arc)?;
    }
    let mut reduced = vec![0; shape.layer_arcs()];
    for arc in &layers.arcs {
        let number = arc.number as usize;
        reduced[number] = reduced_cost(costs[number], paid[arc.arc as usize])?;
    }
    let slack = add(prices.ceiling, -add(bound, sets.total)?)?;
    if slack < 0 {
        domain.is_empty = true;
        return Ok(());
    }

    for ((node, arcs), (least, mut lengths)) in layers.routes.iter_mut().zip(routes) {
        for (arc, length) in arcs.iter().zip(&mut lengths) {
            *length = length.saturating_add(reduced[arc.number as usize]);
            if shape.head(arc) != *node {
                *length = length.saturating_add(route_penalties[arc.number as usize]);
            }
        }
        let before = shape.distances(arcs, &lengths, None);
        let after = shape.distances(arcs, &lengths, Some(*node));
        let mut lengths = lengths.into_iter();
        arcs.retain(|arc| {
            let around = before[arc.from as usize].saturating_add(after[arc.to as usize]);
            (lengths.next()).is_none_or(|length| around.saturating_add(length) - least <= slack)
        });
    }
    (layers.arcs).retain(|arc| reduced[arc.number as usize] <= slack);
    layers.agree_with(domain, shape);
    domain.layers = Some(layers);
    Ok(())
}

/// Reads the multipliers of children and of taken links. Gives the constant, and each layer arc's
/// cost in the tree so far.
fn read_rows(
    shape: Shape<'_>,
    layers: &Layers,
    link_prices: &[i128],
    domain: &mut Domain,
    text: &mut Text<'_>,
) -> Checked<(i128, Vec<i128>)> {
    let (problem, nodes) = (shape.problem, shape.problem.nodes.len());
    // What a place pays for each child, and earns for being there.
    let (mut per_child, mut earned) = (vec![0; shape.places()], vec![0; shape.places()]);
    text.next_line()?;
    text.expect("children")?;
    while text.has_word() {
        let node = text.below(nodes)?;
        let place = shape.place(node, text.below(shape.last + 1)?);
        per_child[place] = text.nonnegative()?;
        let limit = problem.nodes[node].max_children.clamp(0, nodes as i128);
        let product = per_child[place].checked_mul(limit);
        earned[place] = product.ok_or("the dual values are too large")?;
    }
    let mut constant = (problem.roots.iter()).try_fold(0, |sum, &root| add(sum, -earned[root]))?;

    let mut of_links = match problem.sums_paths {
        true => vec![0; problem.links()],
        false => link_prices.to_vec(),
    };
    text.next_line()?;
    text.expect("taken")?;
    while text.has_word() {
        let (link, multiplier) = (text.below(problem.links())?, text.nonnegative()?);
        let is_taken = domain.link(link).is_some_and(|link| link.is_taken);
        ensure(is_taken, "a link that is not taken has a multiplier")?;
        of_links[link] = add(of_links[link], -multiplier)?;
        constant = add(constant, multiplier)?;
    }

    let mut costs = vec![0; shape.layer_arcs()];
    for arc in &layers.arcs {
        let of_places = per_child[arc.from as usize] - earned[arc.to as usize];
        costs[arc.number as usize] = add(of_links[arc.arc as usize / 2], of_places)?;
    }
    Ok((constant, costs))
}

/// Reads a route's multipliers, and takes them off the tree's `costs`. Gives the route's stated
/// least length, and the length of each of its layer arcs.
fn read_route(
    shape: Shape<'_>,
    (node, arcs): (usize, &[LayerArc]),
    link_prices: &[i128],
    costs: &mut [i128],
    text: &mut Text<'_>,
) -> Checked<(i128, Vec<i128>)> {
    let problem = shape.problem;
    text.next_line()?;
    text.expect("route")?;
    let is_next = text.below(problem.nodes.len())? == node;
    ensure(is_next, "the routes must come node by node")?;
    let least = text.nonnegative()?;
    let traffic = i128::from(problem.sums_paths) * problem.nodes[node].traffic;
    let price = |arc: &LayerArc| traffic * link_prices[arc.arc as usize / 2];
    let mut lengths: Vec<_> = arcs.iter().map(price).collect();
    while text.has_word() {
        let arc = text.below(2 * problem.links())?;
        let number = shape.number(arc, text.within(1, shape.last as i64)? as usize);
        let multiplier = text.nonnegative()?;
        costs[number] = add(costs[number], -multiplier)?;
        if let Ok(at) = arcs.binary_search_by_key(&number, |arc| arc.number as usize) {
            lengths[at] = lengths[at].saturating_add(multiplier);
        }
    }
    Ok((least, lengths))
}
