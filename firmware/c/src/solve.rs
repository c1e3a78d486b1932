//! A one-off solve, of costs that the caller has worked out.

use owatree_core::{
    Graph, MAX_SCENARIOS, Node, Problem, RootedSize, Rule, RuleSet, Search, Settings, Tree,
    memory_words,
};

use crate::criterion::{OWATREE_LEXIMAX, owatree_criterion, owatree_limits, owatree_outcome};
use crate::error::{
    Code, OWATREE_BAD_ARGUMENT, OWATREE_BAD_SIZE, OWATREE_NO_MEMORY, code, of_core,
};
use crate::pointer::{one, one_mut, optional, slice, slice_mut};
use crate::version;

/// The parent and the link of a root.
pub const OWATREE_NONE: u32 = 4294967295;

/// Some nodes or links, by their numbers.
#[repr(C)]
pub struct owatree_list {
    /// May be null if there are none.
    pub items: *const u32,
    /// How many there are.
    pub count: u32,
}

/// A graph whose nodes and links are numbered from 0, and the rules for its tree.
#[repr(C)]
pub struct owatree_problem {
    /// Up to 32,767.
    pub nodes: u32,
    /// Up to 32,767 on a bare-metal target, and 4,194,304 elsewhere.
    pub links: u32,
    /// 1 to 256.
    pub scenarios: u32,
    /// Two nodes for each link.
    pub ends: *const u16,
    /// Link after link, one for each scenario.
    pub costs: *const i32,
    /// How a tree is scored.
    pub criterion: owatree_criterion,
    /// For all nodes.
    pub limits: owatree_limits,
    /// If not 0, costs are gains.
    pub maximize: u8,
    /// If not 0, a link may be used only with its first end as the parent.
    pub is_directed: u8,
    /// Gateways. With none, the tree hangs from node 0.
    pub roots: owatree_list,
    /// Nodes that may have no children.
    pub leaves: owatree_list,
    /// Links that the tree must have.
    pub required: owatree_list,
    /// Links that it may not have.
    pub forbidden: owatree_list,
    /// The links of the present tree, from which the search starts.
    pub current: owatree_list,
    /// The most links that are not in `current`; 0 for no limit.
    pub max_changes: u32,
    /// Null, or for each node how many times its path counts.
    pub traffic: *const u32,
    /// Null, or each node's own limit on its depth, beside the general one; UINT32_MAX for none.
    pub max_depth_by_node: *const u32,
    /// The same for its children.
    pub max_children_by_node: *const u32,
    /// The same for its links.
    pub max_degree_by_node: *const u32,
    /// Null, or the most that each node's path may cost, summed over the scenarios.
    pub max_length_by_node: *const i64,
    /// The search ends after this much work, in units of one or two instructions; 0 for no limit.
    pub work_limit: u64,
    /// Null, or the most traffic that each node relays for others; INT64_MAX for no limit.
    pub max_load_by_node: *const i64,
    /// For OWATREE_ENERGY, which takes one scenario: null, or 1 for each node on mains power and
    /// otherwise 0.
    pub mains: *const u8,
    /// For OWATREE_ENERGY, the energy of receiving a unit of traffic.
    pub receive_cost: u32,
    /// Room for later releases. It stays zero.
    pub reserved: [u32; 8],
}

/// A node's way to its root.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct owatree_hop {
    /// The next node.
    pub parent: u32,
    /// The link to it.
    pub link: u32,
}

impl owatree_list {
    unsafe fn read<'a>(&self) -> Result<&'a [u32], Code> {
        unsafe { slice(self.items, self.count as usize) }
    }
}

/// The words for a copy of the links' ends, on a target whose core takes wider ones.
fn end_words(links: usize) -> usize {
    if size_of::<Node>() == 2 { 0 } else { links }
}

impl owatree_problem {
    /// Nodes, links and scenarios, small enough for no product of them to overflow.
    fn size(&self) -> Result<[usize; 3], Code> {
        let size = [self.nodes, self.links, self.scenarios].map(|count| count as usize);
        let most_links = if size_of::<Node>() == 2 {
            32_767
        } else {
            1 << 22
        };
        matches!(size, [1..=32_767, links, 1..=MAX_SCENARIOS] if links <= most_links)
            .then_some(size)
            .ok_or(OWATREE_BAD_SIZE)
    }

    /// `room` has [`end_words`].
    unsafe fn read<'a>(&self, room: &'a mut [u64]) -> Result<Problem<'a>, Code> {
        let [nodes, links, scenarios] = self.size()?;
        let (criterion, objective) = unsafe { self.criterion.read(scenarios) }?;
        let costs = unsafe { slice(self.costs, links * scenarios) }?;
        let given = unsafe { slice(self.ends.cast::<[u16; 2]>(), links) }?;
        let copy: &mut [[Node; 2]] = bytemuck::cast_slice_mut(room);
        for (copy, ends) in copy.iter_mut().zip(given) {
            *copy = ends.map(Node::from);
        }
        let ends = if copy.is_empty() {
            bytemuck::cast_slice(given)
        } else {
            &*copy
        };
        let graph = Graph::new(nodes, ends, scenarios, costs).map_err(of_core)?;

        let [depth, children, degree] = self.limits.read().map(|limit| limit.map(u32::from));
        let (current, most) = (unsafe { self.current.read() }?, self.max_changes);
        let mut rules = RuleSet::default();
        let all = unsafe {
            [
                depth.map(Rule::MaxDepth),
                children.map(Rule::MaxChildren),
                degree.map(Rule::MaxDegree),
                (self.is_directed != 0).then_some(Rule::Directed),
                (most != 0).then_some(Rule::MaxChanges { current, most }),
                Some(Rule::MaxLoadByNode(optional(self.max_load_by_node, nodes)?)),
                Some(Rule::Leaves(self.leaves.read()?)),
                Some(Rule::Required(self.required.read()?)),
                Some(Rule::Forbidden(self.forbidden.read()?)),
                Some(Rule::MaxDepthByNode(optional(
                    self.max_depth_by_node,
                    nodes,
                )?)),
                Some(Rule::MaxChildrenByNode(optional(
                    self.max_children_by_node,
                    nodes,
                )?)),
                Some(Rule::MaxDegreeByNode(optional(
                    self.max_degree_by_node,
                    nodes,
                )?)),
                Some(Rule::MaxLengthByNode(optional(
                    self.max_length_by_node,
                    nodes,
                )?)),
            ]
        };
        all.into_iter()
            .flatten()
            .for_each(|rule| rules.insert(rule));

        let criterion = if self.maximize != 0 {
            criterion.maximize()
        } else {
            criterion
        };
        let mains = bytemuck::checked::try_cast_slice(unsafe { optional(self.mains, nodes) }?);
        let mains = mains.map_err(|_| OWATREE_BAD_ARGUMENT)?;
        let mut builder = Problem::builder(graph, criterion)
            .rules(rules)
            .energy(
                self.criterion.energy_weights()?,
                self.receive_cost.into(),
                mains,
            )
            .objective(objective);
        if !self.traffic.is_null() {
            builder = builder.traffic(unsafe { slice(self.traffic, nodes) }?);
        }
        builder
            .roots(unsafe { self.roots.read() }?)
            .build()
            .map_err(of_core)
    }
}

/// Gives a number of words that is enough for owatree_solve. More makes hard problems faster.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_solve_words_for(
    version: u32,
    problem: *const owatree_problem,
    words: *mut usize,
) -> i32 {
    code(|| {
        version::check(version)?;
        let (problem, words) = unsafe { (one(problem)?, one_mut(words)?) };
        let [nodes, links, scenarios] = problem.size()?;
        let rooted = RootedSize {
            nodes,
            links,
            scenarios,
            objective: unsafe { problem.criterion.read(scenarios) }?.1,
            is_leximax: problem.criterion.kind == OWATREE_LEXIMAX,
            is_directed: problem.is_directed != 0,
            limits_length: !problem.max_length_by_node.is_null(),
        };
        *words = end_words(links)
            + rooted
                .memory_words()
                .max(memory_words(nodes, links, scenarios));
        Ok(())
    })
}

/// Finds the best tree, and returns when that is proved or the work limit is reached. If there is a
/// tree, `hops` gets an entry for each node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_solve_for(
    version: u32,
    problem: *const owatree_problem,
    memory: *mut u64,
    words: usize,
    hops: *mut owatree_hop,
    outcome: *mut owatree_outcome,
) -> i32 {
    code(|| {
        version::check(version)?;
        let (given, memory, outcome) =
            unsafe { (one(problem)?, slice_mut(memory, words)?, one_mut(outcome)?) };
        let [nodes, links, _] = given.size()?;
        let (hops, current) = unsafe { (slice_mut(hops, nodes)?, given.current.read()?) };
        let (room, memory) = memory
            .split_at_mut_checked(end_words(links))
            .ok_or(OWATREE_NO_MEMORY)?;
        let problem = unsafe { given.read(room) }?;
        if current.iter().any(|&link| link as usize >= links) {
            return Err(OWATREE_BAD_ARGUMENT);
        }
        // Borrowed where it lies, since a move would leave a second copy on the stack.
        let mut search = Search::new(&problem, Settings::new(), memory);
        let search = search.as_mut().map_err(|&mut error| of_core(error))?;
        // A present tree that breaks a rule is only a hint that did not help.
        let _ = search.offer(current);
        search.run(if given.work_limit == 0 {
            u64::MAX
        } else {
            given.work_limit
        });

        let best = search.best();
        *outcome = owatree_outcome::new(
            search.status(),
            best.map(|tree| tree.value()),
            Some(search.bound()),
        );
        if let Some(tree) = best {
            hang(&problem, tree, hops);
        }
        Ok(())
    })
}

/// Takes leaves off the tree. Until a node goes, its entry holds its degree and the exclusive or of
/// its links, which at last is the one to its parent.
fn hang(problem: &Problem<'_>, tree: Tree<'_>, hops: &mut [owatree_hop]) {
    /// Marks an entry that is final.
    const DONE: u32 = 1 << 31;
    let ends = |link: u32| problem.graph().ends()[link as usize].map(|node| node as usize);
    let roots = if problem.roots().is_empty() {
        &[0]
    } else {
        problem.roots()
    };
    hops.fill(owatree_hop { parent: 0, link: 0 });
    for (link, node) in tree
        .links()
        .flat_map(|link| ends(link).map(|node| (link, node)))
    {
        hops[node].parent += 1;
        hops[node].link ^= link;
    }
    for &root in roots {
        hops[root as usize] = owatree_hop {
            parent: OWATREE_NONE,
            link: OWATREE_NONE,
        };
    }
    for mut node in 0..hops.len() {
        while let owatree_hop { parent: 1, link } = hops[node] {
            let parent = ends(link)[0] ^ ends(link)[1] ^ node;
            hops[node].parent = parent as u32 | DONE;
            if hops[parent].parent < DONE {
                hops[parent].parent -= 1;
                hops[parent].link ^= link;
            }
            node = parent;
        }
    }
    for hop in hops.iter_mut().filter(|hop| hop.parent != OWATREE_NONE) {
        hop.parent &= !DONE;
    }
}
