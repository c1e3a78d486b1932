//! The rules that a tree must obey, as data, and how a set of links can break them.

/// One rule of a problem.
///
/// Whatever translates rules matches on this without a wildcard, so that none can be forgotten.
/// It gains variants, and is therefore no part of the stable interface.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule<'a> {
    Forbidden(&'a [u32]),
    Required(&'a [u32]),
    Leaves(&'a [u32]),
    MaxChildren(u32),
    MaxChanges { current: &'a [u32], most: u32 },
    MaxDepth(u32),
    Directed,
    MaxDegree(u32),
    MaxChildrenByNode(&'a [u32]),
    MaxDegreeByNode(&'a [u32]),
    MaxDepthByNode(&'a [u32]),
    MaxLengthByNode(&'a [i64]),
    MaxLoadByNode(&'a [i64]),
}

impl Rule<'_> {
    /// Whether its meaning depends on where the roots are.
    pub fn needs_root(self) -> bool {
        match self {
            Self::Forbidden(_) | Self::Required(_) | Self::MaxChanges { .. } => false,
            Self::MaxDegree(_) | Self::MaxDegreeByNode(_) => false,
            Self::Leaves(_) | Self::MaxChildren(_) | Self::MaxChildrenByNode(_) => true,
            Self::MaxDepth(_) | Self::MaxDepthByNode(_) => true,
            Self::Directed | Self::MaxLengthByNode(_) | Self::MaxLoadByNode(_) => true,
        }
    }

    /// Whether it only fixes links, so that the allowed trees are still those of a graph.
    pub(crate) fn is_plain(self) -> bool {
        matches!(self, Self::Forbidden(_) | Self::Required(_))
    }
}

/// At most one rule of each kind, in less memory than a list of them takes.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RuleSet<'a> {
    pub(crate) forbidden: &'a [u32],
    pub(crate) required: &'a [u32],
    pub(crate) leaves: &'a [u32],
    pub max_children: Option<u32>,
    pub(crate) max_changes: Option<(&'a [u32], u32)>,
    pub max_depth: Option<u32>,
    pub(crate) directed: bool,
    pub max_degree: Option<u32>,
    pub(crate) children_by_node: &'a [u32],
    pub(crate) degree_by_node: &'a [u32],
    pub(crate) depth_by_node: &'a [u32],
    pub(crate) length_by_node: &'a [i64],
    pub(crate) load_by_node: &'a [i64],
}

impl<'a> RuleSet<'a> {
    /// Replaces any rule of the same kind.
    #[inline]
    pub fn insert(&mut self, rule: Rule<'a>) {
        match rule {
            Rule::Forbidden(links) => self.forbidden = links,
            Rule::Required(links) => self.required = links,
            Rule::Leaves(nodes) => self.leaves = nodes,
            Rule::MaxChildren(most) => self.max_children = Some(most),
            Rule::MaxChanges { current, most } => self.max_changes = Some((current, most)),
            Rule::MaxDepth(most) => self.max_depth = Some(most),
            Rule::Directed => self.directed = true,
            Rule::MaxDegree(most) => self.max_degree = Some(most),
            Rule::MaxChildrenByNode(most) => self.children_by_node = most,
            Rule::MaxDegreeByNode(most) => self.degree_by_node = most,
            Rule::MaxDepthByNode(most) => self.depth_by_node = most,
            Rule::MaxLengthByNode(most) => self.length_by_node = most,
            Rule::MaxLoadByNode(most) => self.load_by_node = most,
        }
    }

    /// The rules, in the order in which they are checked and propagated.
    pub fn iter(&self) -> impl Iterator<Item = Rule<'a>> {
        (0..).map_while(|kind| self.of_kind(kind)).flatten()
    }

    /// The most children that a node may have, by its limits on children and on degree.
    pub fn child_limit(&self, node: usize, is_root: bool) -> u32 {
        let degree = tighter(self.max_degree, self.degree_by_node, node);
        tighter(self.max_children, self.children_by_node, node)
            .min(degree.saturating_sub(u32::from(!is_root)))
    }

    /// The most hops from a node to its root.
    pub fn depth_limit(&self, node: usize) -> u32 {
        tighter(self.max_depth, self.depth_by_node, node)
    }

    /// At most this many of `nodes` nodes fit in full layers under `roots` roots.
    pub fn room(&self, roots: usize, nodes: usize) -> usize {
        let (mut depth, mut children) = (0, [0; 2]);
        for node in 0..nodes {
            depth = depth.max(nodes.min(self.depth_limit(node) as usize));
            for (most, is_root) in children.iter_mut().zip([true, false]) {
                *most = nodes
                    .min(self.child_limit(node, is_root) as usize)
                    .max(*most);
            }
        }
        let (mut layer, mut room) = (roots, roots);
        for _ in 0..depth {
            // Below the roots, one link of each node's degree leads to its parent.
            layer = layer.saturating_mul(children[0]);
            children[0] = children[1];
            room = room.saturating_add(layer);
        }
        room.min(nodes)
    }

    /// `None` after the last kind.
    #[deny(unused_variables)]
    #[inline(never)]
    fn of_kind(&self, kind: u8) -> Option<Option<Rule<'a>>> {
        // Named one by one, so that the compiler finds a field that is left out.
        let Self {
            forbidden,
            required,
            leaves,
            max_children,
            max_changes,
            max_depth,
            directed,
            max_degree,
            children_by_node,
            degree_by_node,
            depth_by_node,
            length_by_node,
            load_by_node,
        } = self;
        let listed = |list: &'a [u32]| (!list.is_empty()).then_some(list);
        Some(match kind {
            0 => listed(forbidden).map(Rule::Forbidden),
            1 => listed(required).map(Rule::Required),
            2 => listed(leaves).map(Rule::Leaves),
            3 => max_children.map(Rule::MaxChildren),
            4 => max_changes.map(|(current, most)| Rule::MaxChanges { current, most }),
            5 => max_depth.map(Rule::MaxDepth),
            6 => directed.then_some(Rule::Directed),
            7 => max_degree.map(Rule::MaxDegree),
            8 => listed(children_by_node).map(Rule::MaxChildrenByNode),
            9 => listed(degree_by_node).map(Rule::MaxDegreeByNode),
            10 => listed(depth_by_node).map(Rule::MaxDepthByNode),
            11 => (!length_by_node.is_empty()).then_some(Rule::MaxLengthByNode(length_by_node)),
            12 => (!load_by_node.is_empty()).then_some(Rule::MaxLoadByNode(load_by_node)),
            _ => return None,
        })
    }
}

/// The general limit or the node's own, whichever is lower.
#[inline(never)]
fn tighter(general: Option<u32>, by_node: &[u32], node: usize) -> u32 {
    let own = by_node.get(node).copied();
    general.unwrap_or(u32::MAX).min(own.unwrap_or(u32::MAX))
}

/// Why an offered set of links is not an allowed tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Violation {
    /// A link's number is out of range.
    #[error("there is no link {0}")]
    NoSuchLink(u32),
    /// This link is repeated, closes a cycle or joins two roots.
    #[error("link {0} closes a cycle")]
    Cycle(u32),
    /// Some node is not reached.
    #[error("the links do not reach every node")]
    NotSpanning,
    /// This required link is missing.
    #[error("required link {0} is missing")]
    Required(u32),
    /// This link is forbidden.
    #[error("link {0} is forbidden")]
    Forbidden(u32),
    /// This node is too many hops from its root.
    #[error("node {0} is too deep")]
    Depth(u32),
    /// This node has too many children.
    #[error("node {0} has too many children")]
    Children(u32),
    /// Too many links are new.
    #[error("too many links are new")]
    Changes,
    /// This link is used against its direction.
    #[error("link {0} is used against its direction")]
    Direction(u32),
    /// This node has too many links.
    #[error("node {0} has too many links")]
    Degree(u32),
    /// This node's path from its root is too long.
    #[error("the path to node {0} is too long")]
    Length(u32),
    /// This node relays too much traffic.
    #[error("node {0} relays too much")]
    Load(u32),
    /// The total in the column of this budget passes it.
    #[error("budget {0} is not kept")]
    Budget(u32),
}
