//! Reading a planner's plan.

use owatree_firmware::planner::{Reason, Route};

use crate::criterion::owatree_outcome;
use crate::error::{Code, OWATREE_NOT_FOUND, code};
use crate::planner::{open, owatree_planner};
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
    };
    Ok(())
}
