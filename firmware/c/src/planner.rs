//! Making a planner, and telling it things.

use owatree_firmware::planner::{
    Command, Dropped, Error, LinkRule, NodeRules, Planner, Progress, Reading, Sample,
};

use crate::config::owatree_config;
use crate::criterion::owatree_limits;
use crate::error::{
    Code, OWATREE_BAD_ARGUMENT, OWATREE_BAD_POINTER, OWATREE_BUSY, OWATREE_NO_MEMORY, code,
    of_planner,
};
use crate::pointer::{one, one_mut, optional_mut, slice, slice_mut};
use crate::version;

/// `value` is the packets delivered out of 1,000.
pub const OWATREE_SAMPLE_RATIO: u8 = 0;
/// `value` is RSSI in dBm, or whatever else the curve is drawn over.
pub const OWATREE_SAMPLE_SIGNAL: u8 = 1;
/// `value` is 128 times ETX, as RPL stores it; 65,535 for a dead link.
pub const OWATREE_SAMPLE_ETX: u8 = 2;
/// `value` is how many of `attempts` transmissions were acknowledged, since the last such reading.
pub const OWATREE_SAMPLE_COUNTS: u8 = 3;

/// The scenario of a reading that stands for each of them.
pub const OWATREE_EVERY_SCENARIO: u16 = 65535;

/// A plan uses the link if that pays.
pub const OWATREE_LINK_FREE: u8 = 0;
/// It uses the link until that fails.
pub const OWATREE_LINK_REQUIRED: u8 = 1;
/// It never uses the link.
pub const OWATREE_LINK_FORBIDDEN: u8 = 2;

/// A planner. It lies in the memory that it was lent, which must not be moved or copied.
pub struct owatree_planner {
    /// Its own address, which tells it from other memory and from a copy.
    address: usize,
    inner: Planner<'static>,
}

const OWN_WORDS: usize =
    (size_of::<owatree_planner>() + align_of::<owatree_planner>()).div_ceil(8) - 1;

/// One measurement of a link.
#[repr(C)]
pub struct owatree_reading {
    /// The node that transmitted: an EUI-64, a short address or any other number.
    pub from: u64,
    /// The node that it transmitted to.
    pub to: u64,
    /// Seconds on any clock. It is compared only with other readings from the same node.
    pub time: u32,
    /// What was measured.
    pub value: i32,
    /// For OWATREE_SAMPLE_COUNTS.
    pub attempts: u16,
    /// From 0, or OWATREE_EVERY_SCENARIO.
    pub scenario: u16,
    /// OWATREE_SAMPLE_RATIO, OWATREE_SAMPLE_SIGNAL, OWATREE_SAMPLE_ETX or OWATREE_SAMPLE_COUNTS.
    pub kind: u8,
    /// Room for later releases. It stays zero.
    pub reserved: [u32; 1],
}

/// One node's role and limits.
#[repr(C)]
pub struct owatree_node {
    /// How many times its path counts: 1.
    pub traffic: u32,
    /// Each takes the place of the general one.
    pub limits: owatree_limits,
    /// If not 0, it is a gateway.
    pub is_root: u8,
    /// If not 0, it relays for no other.
    pub is_leaf: u8,
    /// If not 0, it sends nothing of its own: its traffic is 0.
    pub is_idle: u8,
    /// If not 0, it is on mains power, and its energy does not count.
    pub is_on_mains: u8,
    /// The most traffic that it relays for others, in place of the general limit.
    pub max_load: u32,
    /// Room for later releases. It stays zero.
    pub reserved: [u32; 4],
}

/// What a full planner gave up in one call.
#[repr(C)]
pub struct owatree_dropped {
    /// Unreachable nodes that were forgotten with their links.
    pub nodes: [u64; 2],
    /// The ends of a link that was forgotten.
    pub link: [u64; 2],
    /// How many of `nodes` there are.
    pub node_count: u8,
    /// 1 if there is a `link`.
    pub link_count: u8,
    /// 1 if there was no room, and the call had no other effect.
    pub itself: u8,
}

#[inline(never)]
pub(crate) unsafe fn open<'a>(
    planner: *const owatree_planner,
) -> Result<&'a Planner<'static>, Code> {
    unsafe { slice(planner, 1) }.and_then(|_| {
        // SAFETY: the pointer is aligned, and nothing else is read until the address agrees.
        match unsafe { (*planner).address } == planner.addr() {
            true => Ok(unsafe { &(*planner).inner }),
            false => Err(OWATREE_BAD_POINTER),
        }
    })
}

unsafe fn open_mut<'a>(planner: *mut owatree_planner) -> Result<&'a mut Planner<'static>, Code> {
    unsafe { open(planner).map(|_| &mut (*planner).inner) }
}

/// Gives the exact number of words that owatree_planner_init needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_words_for(
    version: u32,
    config: *const owatree_config,
    words: *mut usize,
) -> i32 {
    code(|| {
        version::check(version)?;
        let (capacity, policy) = unsafe { one(config)?.read() }?;
        let needed = Planner::memory_words(capacity, &policy).map_err(of_planner)?;
        *unsafe { one_mut(words) }? = needed + OWN_WORDS;
        Ok(())
    })
}

/// Makes an empty planner in `memory`, which may hold anything. There is nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_init_for(
    version: u32,
    config: *const owatree_config,
    memory: *mut u64,
    words: usize,
    planner: *mut *mut owatree_planner,
) -> i32 {
    code(|| {
        let made = unsafe { one_mut(planner) }?;
        *made = core::ptr::null_mut();
        version::check(version)?;
        let (capacity, policy) = unsafe { one(config)?.read() }?;
        let memory = unsafe { slice_mut(memory, words) }?;
        let (own, rest) = memory
            .split_at_mut_checked(OWN_WORDS)
            .ok_or(OWATREE_NO_MEMORY)?;
        let inner = Planner::new(capacity, policy, rest).map_err(of_planner)?;
        let place = own.as_mut_ptr().cast::<owatree_planner>();
        let place =
            place.map_addr(|address| address.next_multiple_of(align_of::<owatree_planner>()));
        // SAFETY: `own` has room for an aligned planner, and is the caller's to lend for its life.
        unsafe {
            place.write(owatree_planner {
                address: place.addr(),
                inner,
            });
        }
        *made = place;
        Ok(())
    })
}

#[inline(never)]
unsafe fn tell(
    planner: *mut owatree_planner,
    dropped: *mut owatree_dropped,
    call: &dyn Fn(&mut Planner<'static>) -> Result<Dropped, Error>,
) -> Result<(), Code> {
    let (planner, out) = unsafe { (open_mut(planner)?, optional_mut(dropped, 1)?) };
    let dropped = call(planner).map_err(of_planner)?;
    if let [out] = out {
        *out = owatree_dropped {
            nodes: dropped.nodes.map(Option::unwrap_or_default),
            link: dropped.link.unwrap_or_default(),
            node_count: dropped.nodes.iter().flatten().count() as u8,
            link_count: dropped.link.is_some().into(),
            itself: dropped.itself.into(),
        };
    }
    Ok(())
}

#[inline(never)]
unsafe fn apply(
    planner: *mut owatree_planner,
    command: &Command,
    dropped: *mut owatree_dropped,
) -> i32 {
    code(|| unsafe { tell(planner, dropped, &|planner| planner.apply(*command)) })
}

/// Takes a reading in, adding its nodes and link if they are new. `dropped` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_report(
    planner: *mut owatree_planner,
    reading: *const owatree_reading,
    dropped: *mut owatree_dropped,
) -> i32 {
    code(|| {
        let &owatree_reading {
            from,
            to,
            time,
            value,
            attempts,
            scenario,
            kind,
            ..
        } = unsafe { one(reading) }?;
        let sample = match (kind, u16::try_from(value), i16::try_from(value)) {
            (OWATREE_SAMPLE_RATIO, Ok(ratio), _) => Sample::Ratio(ratio),
            (OWATREE_SAMPLE_SIGNAL, _, Ok(signal)) => Sample::Signal(signal),
            (OWATREE_SAMPLE_ETX, Ok(etx), _) => Sample::Etx(etx),
            (OWATREE_SAMPLE_COUNTS, Ok(acknowledged), _) => Sample::Counts {
                attempts,
                acknowledged,
            },
            _ => return Err(OWATREE_BAD_ARGUMENT),
        };
        let mut reading = Reading::new(time, from, to, sample);
        if scenario != OWATREE_EVERY_SCENARIO {
            reading = reading.in_scenario(scenario.try_into().map_err(|_| OWATREE_BAD_ARGUMENT)?);
        }
        unsafe { tell(planner, dropped, &|planner| planner.report(reading)) }
    })
}

/// Replaces a node's role and limits, adding the node if it is new. `dropped` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_set_node(
    planner: *mut owatree_planner,
    address: u64,
    node: *const owatree_node,
    dropped: *mut owatree_dropped,
) -> i32 {
    let node = match unsafe { one(node) } {
        Ok(node) => node,
        Err(code) => return code,
    };
    let mut rules = NodeRules::RELAY;
    rules.root = node.is_root != 0;
    rules.traffic = if node.is_idle != 0 {
        0
    } else {
        node.traffic.max(1)
    };
    [rules.max_depth, rules.max_children, rules.max_degree] = node.limits.read();
    if node.is_leaf != 0 {
        rules.max_children = Some(0);
    }
    let relay = Command::SetRelay {
        node: address,
        mains: node.is_on_mains != 0,
        max_load: Some(node.max_load).filter(|&most| most != 0),
    };
    let set = |planner: &mut Planner<'static>| {
        let dropped = planner.apply(Command::SetNode(address, rules))?;
        planner.apply(relay).map(|_| dropped)
    };
    code(|| unsafe { tell(planner, dropped, &set) })
}

/// Makes a link OWATREE_LINK_FREE, OWATREE_LINK_REQUIRED or OWATREE_LINK_FORBIDDEN, adding it if it
/// is new. `dropped` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_set_link(
    planner: *mut owatree_planner,
    one_end: u64,
    other_end: u64,
    rule: u8,
    dropped: *mut owatree_dropped,
) -> i32 {
    let rule = match rule {
        OWATREE_LINK_FREE => LinkRule::Free,
        OWATREE_LINK_REQUIRED => LinkRule::Required,
        OWATREE_LINK_FORBIDDEN => LinkRule::Forbidden,
        _ => return OWATREE_BAD_ARGUMENT,
    };
    unsafe {
        apply(
            planner,
            &Command::SetLink([one_end, other_end], rule),
            dropped,
        )
    }
}

/// Names a route that is already in use, so that a plan leaves it only for a reason. `dropped` may
/// be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_set_parent(
    planner: *mut owatree_planner,
    node: u64,
    parent: u64,
    dropped: *mut owatree_dropped,
) -> i32 {
    unsafe { apply(planner, &Command::SetParent { node, parent }, dropped) }
}

/// Declares a node down, which repairs the plan at once, or with an `is_down` of 0 takes that back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_node_down(
    planner: *mut owatree_planner,
    node: u64,
    is_down: u8,
) -> i32 {
    let command = if is_down != 0 {
        Command::NodeDown(node)
    } else {
        Command::NodeUp(node)
    };
    unsafe { apply(planner, &command, core::ptr::null_mut()) }
}

/// The same for a link.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_link_down(
    planner: *mut owatree_planner,
    one_end: u64,
    other_end: u64,
    is_down: u8,
) -> i32 {
    let ends = [one_end, other_end];
    let command = if is_down != 0 {
        Command::LinkDown(ends)
    } else {
        Command::LinkUp(ends)
    };
    unsafe { apply(planner, &command, core::ptr::null_mut()) }
}

/// Forgets a node and its links, and repairs the plan at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_remove_node(
    planner: *mut owatree_planner,
    node: u64,
) -> i32 {
    unsafe { apply(planner, &Command::RemoveNode(node), core::ptr::null_mut()) }
}

/// The same for a link.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_remove_link(
    planner: *mut owatree_planner,
    one_end: u64,
    other_end: u64,
) -> i32 {
    unsafe {
        apply(
            planner,
            &Command::RemoveLink([one_end, other_end]),
            core::ptr::null_mut(),
        )
    }
}

/// Says that a batch of readings is whole. The plan at once leaves what has failed and takes
/// newcomers in, and owatree_planner_step then looks for a better one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_replan(planner: *mut owatree_planner) -> i32 {
    code(|| unsafe { open_mut(planner) }.map(Planner::replan))
}

/// Does a bounded piece of work, and returns OWATREE_BUSY if there is more. The plan may change.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_step(planner: *mut owatree_planner) -> i32 {
    code(|| match unsafe { open_mut(planner) }?.step() {
        Progress::Running => Err(OWATREE_BUSY),
        Progress::Finished => Ok(()),
    })
}

/// Ends the running search where it stands, and takes its tree if that gains enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_finish(planner: *mut owatree_planner) -> i32 {
    code(|| unsafe { open_mut(planner) }.map(Planner::finish))
}

/// Writes the nodes, links, estimates and plan into `room` bytes, with a version and a checksum,
/// and gives their `length`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_save(
    planner: *const owatree_planner,
    buffer: *mut u8,
    room: usize,
    length: *mut usize,
) -> i32 {
    code(|| {
        let (planner, buffer, length) =
            unsafe { (open(planner)?, slice_mut(buffer, room)?, one_mut(length)?) };
        *length = planner.save(buffer).map_err(of_planner)?;
        Ok(())
    })
}

/// Replaces all that a planner knows with what owatree_planner_save wrote, on any target. Its
/// capacity may be larger, and its other settings different.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn owatree_planner_restore(
    planner: *mut owatree_planner,
    saved: *const u8,
    length: usize,
) -> i32 {
    code(|| unsafe { open_mut(planner)?.restore(slice(saved, length)?) }.map_err(of_planner))
}
