//! Moving the nodes to a plan's parents without a loop.

use owatree_firmware::planner::Rollout;

use crate::error::{Code, OWATREE_BAD_POINTER, OWATREE_NO_MEMORY, code, of_planner};
use crate::planner::{open, owatree_planner};
use crate::pointer::{one_mut, slice_mut};

/// A roll-out. It lives in the memory that was lent to it, and must not be moved.
pub struct owatree_rollout {
    /// Its own, which tells it from any other memory.
    address: usize,
    inner: Rollout<'static>,
}

const OWN_WORDS: usize = size_of::<owatree_rollout>().div_ceil(8);

/// An order to one node, which must ignore it unless its number is above all that it has taken.
#[repr(C)]
pub struct owatree_move {
    /// The node.
    pub node: u64,
    /// The parent to take. The node's own address stands for none.
    pub parent: u64,
    /// Counts the node's moves from 1. A move that is given again keeps its number.
    pub number: u32,
    /// Room for later releases. It stays zero.
    pub reserved: [u32; 1],
}

unsafe fn open_mut<'a>(rollout: *mut owatree_rollout) -> Result<&'a mut Rollout<'static>, Code> {
    unsafe { slice_mut(rollout, 1) }?;
    // SAFETY: the pointer is aligned, and nothing else is read until the address agrees.
    match unsafe { (*rollout).address } == rollout.addr() {
        true => Ok(unsafe { &mut (*rollout).inner }),
        false => Err(OWATREE_BAD_POINTER),
    }
}

/// Makes a roll-out that knows no node's parent. OWATREE_ROLLOUT_WORDS sizes its memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_rollout_init(
    memory: *mut u64,
    words: usize,
    rollout: *mut *mut owatree_rollout,
) -> i32 {
    code(|| {
        let (made, memory) = unsafe { (one_mut(rollout)?, slice_mut(memory, words)?) };
        let (own, rest) = memory
            .split_at_mut_checked(OWN_WORDS)
            .ok_or(OWATREE_NO_MEMORY)?;
        *made = own.as_mut_ptr().cast();
        let (address, inner) = (made.addr(), Rollout::new(rest));
        // SAFETY: `own` has room for one, is aligned as words are, and is the caller's to lend.
        unsafe { made.write(owatree_rollout { address, inner }) };
        Ok(())
    })
}

/// Takes a node's report: the parent that it has, or its own address for none, and the number of the
/// last move that it has taken, or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_rollout_confirm(
    rollout: *mut owatree_rollout,
    node: u64,
    parent: u64,
    number: u32,
) -> i32 {
    let parent = Some(parent).filter(|&parent| parent != node);
    code(|| {
        unsafe { open_mut(rollout) }?
            .confirm(node, parent, number)
            .map_err(of_planner)
    })
}

/// Makes room by forgetting a node that has gone for good.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_rollout_forget(rollout: *mut owatree_rollout, node: u64) -> i32 {
    code(|| unsafe { open_mut(rollout) }.map(|rollout| rollout.forget(node)))
}

/// Writes the moves towards the plan that are safe now, as many as there is `room` for, and their
/// `count`. They may arrive in any order or not at all. Each is given again until it is answered.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_rollout_moves(
    rollout: *mut owatree_rollout,
    planner: *const owatree_planner,
    moves: *mut owatree_move,
    room: usize,
    count: *mut usize,
) -> i32 {
    code(|| {
        let (rollout, planner) = unsafe { (open_mut(rollout)?, open(planner)?) };
        let (moves, count) = unsafe { (slice_mut(moves, room)?, one_mut(count)?) };
        *count = 0;
        for (out, next) in moves.iter_mut().zip(rollout.moves(planner)) {
            *out = owatree_move {
                node: next.node,
                parent: next.parent.unwrap_or(next.node),
                number: next.number,
                reserved: [0],
            };
            *count += 1;
        }
        Ok(())
    })
}
