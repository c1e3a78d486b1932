//! A set of trees, given by what they may use and what they must.

use crate::Checked;
use crate::flow::Layers;
use crate::graph::Parts;
use crate::problem::Problem;
use crate::text::Text;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Link {
    number: u32,
    /// Whether a tree may use each of its two arcs.
    pub(crate) is_open: [bool; 2],
    /// Whether every tree has the link.
    pub(crate) is_taken: bool,
}

#[derive(Clone)]
pub(crate) struct Domain {
    /// If so, the other fields mean nothing.
    pub(crate) is_empty: bool,
    /// By rising number. No tree has a link that is not here.
    pub(crate) links: Vec<Link>,
    /// The decisions on depth: a node, a depth, and whether the node is within that.
    pub(crate) depths: Vec<(usize, usize, bool)>,
    /// What flow bounds have left of the layered graph.
    pub(crate) layers: Option<Layers>,
}

/// Something that is true or false of each tree.
#[derive(Clone, Copy)]
pub(crate) enum Decision {
    HasLink(usize),
    HasArc(usize),
    DepthAtMost(usize, usize),
}

impl Decision {
    /// Also says whether it holds in the first branch.
    pub(crate) fn read(problem: &Problem, text: &mut Text<'_>) -> Checked<(Self, bool)> {
        let holds = text.choice(&["yes", "no"])? == "yes";
        let nodes = problem.nodes.len();
        let decision = match text.choice(&["link", "arc", "depth"])? {
            "link" => Self::HasLink(text.below(problem.links())?),
            "arc" => Self::HasArc(text.below(2 * problem.links())?),
            _ => Self::DepthAtMost(text.below(nodes)?, text.below(nodes)?),
        };
        Ok((decision, holds))
    }
}

impl Link {
    pub(crate) fn number(self) -> usize {
        self.number as usize
    }

    pub(crate) fn ends(self, problem: &Problem) -> [usize; 2] {
        [0, 1].map(|side| problem.tail(2 * self.number() + side))
    }

    pub(crate) fn open_arcs(self) -> impl Iterator<Item = usize> {
        (2 * self.number()..2 * self.number() + 2).filter(move |arc| self.is_open[arc % 2])
    }
}

impl Domain {
    /// All allowed trees.
    pub(crate) fn new(problem: &Problem) -> Self {
        let link = |number: usize| Link {
            number: number as u32,
            is_open: [true, !problem.is_directed],
            is_taken: problem.is_required[number],
        };
        let mut all = Self {
            is_empty: false,
            links: (0..problem.links()).map(link).collect(),
            depths: Vec::new(),
            layers: None,
        };
        all.keep_arcs(|arc, _| {
            !problem.is_forbidden[arc / 2] && !problem.nodes[problem.head(arc)].is_root
        });
        all
    }

    pub(crate) fn bytes(&self) -> usize {
        let lists = self.links.capacity() * size_of::<Link>()
            + self.depths.capacity() * size_of::<(usize, usize, bool)>();
        // The list of waiting domains may have room for as many again.
        2 * size_of::<Self>() + lists + self.layers.as_ref().map_or(0, Layers::bytes)
    }

    pub(crate) fn open_arcs(&self) -> Vec<usize> {
        let mut arcs = Vec::with_capacity(2 * self.links.len());
        (self.links.iter()).for_each(|link| arcs.extend(link.open_arcs()));
        arcs
    }

    pub(crate) fn link(&mut self, number: usize) -> Option<&mut Link> {
        let place = self.links.binary_search_by_key(&number, |k| k.number());
        place.ok().map(|place| &mut self.links[place])
    }

    /// Keeps the trees whose arcs all pass a test, which also gets the arc's link.
    pub(crate) fn keep_arcs(&mut self, mut passes: impl FnMut(usize, Link) -> bool) {
        self.links.retain_mut(|link| {
            let before = *link;
            for arc in before.open_arcs() {
                link.is_open[arc % 2] = passes(arc, before);
            }
            let is_usable = link.is_open != [false; 2];
            self.is_empty |= link.is_taken && !is_usable;
            is_usable
        });
    }

    pub(crate) fn decide(&mut self, problem: &Problem, decision: Decision, holds: bool) {
        match (decision, holds) {
            _ if self.is_empty => (self.links, self.layers) = (Vec::new(), None),
            (Decision::HasLink(number), true) => match self.link(number) {
                Some(link) => link.is_taken = true,
                None => self.is_empty = true,
            },
            (Decision::HasLink(number), false) => self.keep_arcs(|arc, _| arc / 2 != number),
            // A node has one arc into it.
            (Decision::HasArc(own), true) => {
                self.keep_arcs(|arc, _| arc == own || problem.head(arc) != problem.head(own));
            }
            (Decision::HasArc(own), false) => self.keep_arcs(|arc, _| arc != own),
            (Decision::DepthAtMost(node, depth), _) => self.depths.push((node, depth, holds)),
        }
    }

    /// What the taken links join. No tree has a cycle, so no other link lies within a part.
    pub(crate) fn contract(&mut self, problem: &Problem) -> Parts {
        let mut parts = Parts::new(problem);
        for link in self.links.iter().filter(|link| link.is_taken) {
            self.is_empty |= !parts.join(link.ends(problem));
        }
        self.links.retain(|link| {
            let [one, other] = link.ends(problem);
            link.is_taken || parts.find(one) != parts.find(other)
        });
        parts
    }
}
