//! Reading a planner's plan.

use owatree_firmware::planner::{Reason, Route, Unreachable};

use crate::criterion::owatree_outcome;
use crate::error::{Code, OWATREE_NOT_FOUND, code};
use crate::planner::{OWATREE_EVERY_SCENARIO, open, owatree_planner};
use crate::pointer::one_mut;

/// No node had a parent.
pub const OWATREE_REASON_START: u8 = 0;
/// A route had failed, or broke a rule.
pub const OWATREE_REASON_REPAIR: u8 = 1;
/// A node has come, or come back.
pub const OWATREE_REASON_JOIN: u8 = 2;
/// A better tree was found.
pub const OWATREE_REASON_GAIN: u8 = 3;
/// Only backups differ.
pub const OWATREE_REASON_BACKUP: u8 = 4;

/// The node has no backup.
pub const OWATREE_BACKUP_NONE: u8 = 0;
/// The backup's own route passes the parent, so it stands in only for the link.
pub const OWATREE_BACKUP_LINK: u8 = 1;
/// The backup's own route avoids the parent.
pub const OWATREE_BACKUP_NODE: u8 = 2;

/// The node has been declared down.
pub const OWATREE_UNREACHABLE_DOWN: u8 = 0;
/// Nothing has been heard of it for too long.
pub const OWATREE_UNREACHABLE_SILENT: u8 = 1;
/// It has no link that may be used.
pub const OWATREE_UNREACHABLE_NO_LINK: u8 = 2;
/// Its neighbours have no route either.
pub const OWATREE_UNREACHABLE_CUT_OFF: u8 = 3;
/// A neighbour has a route, but the limits leave no room below it.
pub const OWATREE_UNREACHABLE_LIMITS: u8 = 4;

/// What the readings say of a link.
#[repr(C)]
pub struct owatree_estimate {
    /// 128 times the expected transmissions.
    pub cost: u32,
    /// 0 if it is dead, stale, never heard, declared down or forbidden.
    pub is_working: u8,
    /// Room for later releases. It stays zero.
    pub reserved: [u32; 2],
}

/// The plan in force.
#[repr(C)]
pub struct owatree_plan {
    /// What the last search says of it, for the reachable nodes.
    pub outcome: owatree_outcome,
    /// Rises whenever a parent, a backup or the unreachable nodes change; 0 before the first plan.
    pub number: u32,
    /// How many routes it has.
    pub routes: u32,
    /// Why it last changed: OWATREE_REASON_START or one of those that follow it.
    pub reason: u8,
    /// Room for later releases. It stays zero.
    pub reserved: [u32; 4],
}

/// A node's part in the plan.
#[repr(C)]
pub struct owatree_route {
    /// The node.
    pub node: u64,
    /// Its next hop, if `depth` is over 0.
    pub parent: u64,
    /// The neighbour to turn to if that fails.
    pub backup: u64,
    /// The number of the plan that last changed this route.
    pub since: u32,
    /// Its hops to a root, or -1 if it is unreachable.
    pub depth: i32,
    /// OWATREE_BACKUP_NONE, OWATREE_BACKUP_LINK or OWATREE_BACKUP_NODE.
    pub backup_kind: u8,
    /// Room for later releases. It stays zero.
    pub reserved: [u32; 3],
}

/// Describes the plan in force.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_plan(
    planner: *const owatree_planner,
    plan: *mut owatree_plan,
) -> i32 {
    code(|| {
        let (planner, plan) = unsafe { (open(planner)?, one_mut(plan)?) };
        let outcome = planner.outcome();
        *plan = owatree_plan {
            outcome: owatree_outcome::new(outcome.status, outcome.value, outcome.bound),
            number: planner.plan_number(),
            routes: planner.route_count() as u32,
            reason: match planner.reason() {
                Reason::Start => OWATREE_REASON_START,
                Reason::Repair => OWATREE_REASON_REPAIR,
                Reason::Join => OWATREE_REASON_JOIN,
                Reason::Backup => OWATREE_REASON_BACKUP,
                _ => OWATREE_REASON_GAIN,
            },
            reserved: [0; 4],
        };
        Ok(())
    })
}

/// Gives the route of this index, from 0. Each comes after its parent's, and the unreachable nodes
/// last. Changing parents in this order forms no loop on the way from any earlier plan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_route(
    planner: *const owatree_planner,
    index: u32,
    route: *mut owatree_route,
) -> i32 {
    code(|| unsafe { write(open(planner)?.routes_from(index as usize).next(), route) })
}

/// Gives one node's route.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_find(
    planner: *const owatree_planner,
    node: u64,
    route: *mut owatree_route,
) -> i32 {
    code(|| unsafe { write(open(planner)?.route(node), route) })
}

/// Gives the estimate of the link from a node to a possible parent, in one of the criterion's
/// scenarios, or with OWATREE_EVERY_SCENARIO as the mean over them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_estimate(
    planner: *const owatree_planner,
    node: u64,
    parent: u64,
    scenario: u16,
    estimate: *mut owatree_estimate,
) -> i32 {
    code(|| {
        let (planner, out) = unsafe { (open(planner)?, one_mut(estimate)?) };
        let scenario = (scenario != OWATREE_EVERY_SCENARIO).then_some(scenario.into());
        let estimate = planner
            .estimate(node, parent, scenario)
            .ok_or(OWATREE_NOT_FOUND)?;
        *out = owatree_estimate {
            cost: estimate.cost,
            is_working: estimate.is_working.into(),
            reserved: [0; 2],
        };
        Ok(())
    })
}

/// Gives the sum of the mean estimates along a node's route, or OWATREE_NOT_FOUND if it has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_route_cost(
    planner: *const owatree_planner,
    node: u64,
    cost: *mut u32,
) -> i32 {
    code(|| {
        let (planner, cost) = unsafe { (open(planner)?, one_mut(cost)?) };
        *cost = planner.route_cost(node).ok_or(OWATREE_NOT_FOUND)?;
        Ok(())
    })
}

/// Gives OWATREE_UNREACHABLE_DOWN or one of those that follow it, or OWATREE_NOT_FOUND unless the
/// plan lists the node as unreachable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_why_unreachable(
    planner: *const owatree_planner,
    node: u64,
    cause: *mut u8,
) -> i32 {
    code(|| {
        let (planner, cause) = unsafe { (open(planner)?, one_mut(cause)?) };
        *cause = match planner.why_unreachable(node).ok_or(OWATREE_NOT_FOUND)? {
            Unreachable::Down => OWATREE_UNREACHABLE_DOWN,
            Unreachable::Silent => OWATREE_UNREACHABLE_SILENT,
            Unreachable::NoLink => OWATREE_UNREACHABLE_NO_LINK,
            Unreachable::CutOff => OWATREE_UNREACHABLE_CUT_OFF,
            _ => OWATREE_UNREACHABLE_LIMITS,
        };
        Ok(())
    })
}

unsafe fn write(route: Option<Route>, out: *mut owatree_route) -> Result<(), Code> {
    let (out, route) = (unsafe { one_mut(out) }?, route.ok_or(OWATREE_NOT_FOUND)?);
    *out = owatree_route {
        node: route.node,
        parent: route.parent.unwrap_or_default(),
        backup: route.backup.unwrap_or_default(),
        since: route.since,
        depth: route.depth.map_or(-1, i32::from),
        backup_kind: match route.backup {
            None => OWATREE_BACKUP_NONE,
            Some(_) if route.backup_avoids_parent => OWATREE_BACKUP_NODE,
            Some(_) => OWATREE_BACKUP_LINK,
        },
        reserved: [0; 3],
    };
    Ok(())
}
