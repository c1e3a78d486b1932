//! A planner's capacity and policy.

use owatree_firmware::estimator::Model;
use owatree_firmware::planner::{Capacity, Flow, Objective, Policy};

use crate::criterion::{owatree_criterion, owatree_limits};
use crate::error::{Code, OWATREE_BAD_ARGUMENT};
use crate::pointer::slice;

/// A link costs the transmissions of a packet and its acknowledgement.
pub const OWATREE_FLOW_BOTH: u8 = 0;
/// Only delivery from child to parent counts.
pub const OWATREE_FLOW_UP: u8 = 1;
/// Only delivery from parent to child counts.
pub const OWATREE_FLOW_DOWN: u8 = 2;

/// Stands for a cost of 0, where 0 stands for the default.
pub const OWATREE_NO_COST: u16 = 65535;

/// How a planner is set up. Only the capacity and the criterion's weights have no default.
#[repr(C)]
pub struct owatree_config {
    /// The most nodes that it holds at one time.
    pub nodes: u32,
    /// The most pairs of neighbours.
    pub links: u32,
    /// The channels, times of day or other scenarios: 1 to 256.
    pub scenarios: u32,
    /// How a tree is scored.
    pub criterion: owatree_criterion,
    /// For the nodes that have none of their own.
    pub limits: owatree_limits,
    /// OWATREE_FLOW_BOTH, OWATREE_FLOW_UP or OWATREE_FLOW_DOWN.
    pub flow: u8,
    /// Each path stays within this many thousandths of the node's shortest: 1,000 or more.
    pub max_stretch: u32,
    /// The most new links in one search's plan. Failures and newcomers can force more.
    pub max_changes: u32,
    /// A working tree stays unless another gains this many millionths of its value: 40,000 for
    /// OWATREE_ENERGY, and otherwise none.
    pub min_gain: u32,
    /// A search ends after this much work, in units of one or two instructions: 500 million.
    pub work_limit: u64,
    /// The weight of a new reading, in thousandths: 100.
    pub smoothing: u16,
    /// The cost of a link with no readings, where a perfect one costs 128: 256.
    pub unknown_cost: u16,
    /// The cost of a link that delivers nothing, which caps all costs: 2,048.
    pub dead_cost: u16,
    /// The number of points in `curve`.
    pub curve_points: u16,
    /// Pairs of a signal and the packets that it delivers out of 1,000, by rising signal. The
    /// default suits IEEE 802.15.4 RSSI. The planner keeps the pointer.
    pub curve: *const i16,
    /// The most traffic that a node other than a root relays for others.
    pub max_load: u32,
    /// 1 for a radio that hops: `scenarios` are its channels, and the criterion has one weight. With
    /// n, the criterion has n scenarios, and a reading's is its channel times n plus the criterion's.
    pub hopping: u16,
    /// The energy of receiving a unit of traffic: 128. OWATREE_NO_COST makes it 0.
    pub receive_cost: u16,
    /// What a search adds to the cost of a link that the plan does not use: 48 for OWATREE_ENERGY,
    /// and otherwise 0. OWATREE_NO_COST makes it 0.
    pub switch_cost: u16,
    /// The cost from which a search avoids a link that no shortest path needs: 208 for OWATREE_ENERGY,
    /// and otherwise none, as for OWATREE_NO_COST. A search whose costs this or `switch_cost` has
    /// raised gives no bound, and is never OWATREE_OPTIMAL.
    pub weak_cost: u16,
    /// Room for later releases. It stays zero.
    pub reserved: [u32; 8],
}

/// Applies a setting unless it is zero.
fn with<T, N: Default + PartialEq>(to: T, number: N, set: impl FnOnce(T, N) -> T) -> T {
    if number == N::default() {
        to
    } else {
        set(to, number)
    }
}

impl owatree_config {
    #[inline(never)]
    pub(crate) unsafe fn read<'a>(&self) -> Result<(Capacity, Policy<'a>), Code> {
        let scenarios = self.scenarios as usize;
        let (criterion, objective) = unsafe {
            self.criterion
                .read(with(scenarios, self.hopping, |_, pools| pools.into()))
        }?;
        let flow = match self.flow {
            OWATREE_FLOW_BOTH => Flow::Both,
            OWATREE_FLOW_UP => Flow::Up,
            OWATREE_FLOW_DOWN => Flow::Down,
            _ => return Err(OWATREE_BAD_ARGUMENT),
        };
        let curve = unsafe { slice(self.curve.cast::<[i16; 2]>(), self.curve_points.into()) }?;
        let mut model = Some(Model::new());
        model = with(model, curve.len(), |model, _| model?.curve(curve));
        model = with(model, self.smoothing, |model, weight| {
            model?.smoothing(weight)
        });
        model = with(model, self.unknown_cost, |model, cost| {
            model?.unknown_cost(cost)
        });
        model = with(model, self.dead_cost, |model, cost| model?.dead_cost(cost));

        let [depth, children, degree] = self
            .limits
            .read()
            .map(|limit| limit.map_or(u32::MAX, u32::from));
        let mut policy = Policy::new(criterion)
            .objective(objective)
            .flow(flow)
            .model(model.ok_or(OWATREE_BAD_ARGUMENT)?)
            .max_depth(depth)
            .max_children(children)
            .max_degree(degree);
        if objective == Objective::Energy {
            policy = policy.energy(self.criterion.energy_weights()?);
        }
        let cost = |cost: u16| if cost == OWATREE_NO_COST { 0 } else { cost };
        policy = with(policy, self.receive_cost, |policy, given| {
            policy.receive_cost(cost(given))
        });
        policy = with(policy, self.switch_cost, |policy, given| {
            policy.switch_cost(cost(given))
        });
        policy = with(policy, self.weak_cost, |policy, given| {
            policy.weak_cost(cost(given))
        });
        policy = with(policy, self.min_gain, Policy::min_gain);
        policy = with(policy, self.hopping, Policy::hopping_into);
        policy = with(policy, self.max_load, Policy::max_load);
        policy = with(policy, self.max_stretch, Policy::max_stretch);
        policy = with(policy, self.max_changes, Policy::max_changes);
        policy = with(policy, self.work_limit, Policy::work_limit);
        Ok((
            Capacity::new(self.nodes as usize, self.links as usize, scenarios),
            policy,
        ))
    }
}
