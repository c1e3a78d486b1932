//! The planner's state as bytes. `docs/planner.md` has the format.

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};

use super::liveness::ArcHistory;
use super::ratios;
use super::topology::{ArcFlags, Index, NONE, Node, NodeFlags};
use super::{Error, Planner};

const MAGIC: &[u8; 4] = b"OWAP";
const VERSION: u8 = 3;
const CHECKSUM: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

/// The others are worked out again.
const NODE_FLAGS: u16 = (NodeFlags::REACHABLE.bits()) - 1;
const ARC_FLAGS: u8 = (ArcFlags::RECENT.bits()) - 1;

pub(super) const fn most_bytes(nodes: usize, links: usize, scenarios: usize) -> usize {
    let per_link = scenarios.saturating_mul(3).saturating_add(18);
    (links.saturating_mul(per_link))
        .saturating_add(nodes.saturating_mul(54))
        .saturating_add(24)
}

struct Writer<'b> {
    buffer: &'b mut [u8],
    length: usize,
}

impl Writer<'_> {
    fn bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let room = self.buffer.get_mut(self.length..self.length + bytes.len());
        room.ok_or(Error::Buffer)?.copy_from_slice(bytes);
        self.length += bytes.len();
        Ok(())
    }

    fn numbers(&mut self, numbers: &[u64]) -> Result<(), Error> {
        numbers.iter().try_for_each(|number| {
            let mut room = [0; 10];
            self.bytes(postcard::to_slice(number, &mut room).map_err(|_| Error::Buffer)?)
        })
    }
}

struct Reader<'b>(&'b [u8]);

impl<'b> Reader<'b> {
    fn bytes(&mut self, count: usize) -> Result<&'b [u8], Error> {
        self.0.split_off(..count).ok_or(Error::Damaged)
    }

    fn up_to(&mut self, most: u64) -> Result<u64, Error> {
        match postcard::take_from_bytes(self.0) {
            Ok((number, rest)) if number <= most => {
                self.0 = rest;
                Ok(number)
            }
            _ => Err(Error::Damaged),
        }
    }

    /// One of `count` numbers, or none.
    fn index(&mut self, count: usize) -> Result<Index, Error> {
        Ok((self.up_to(count as u64)? as Index).wrapping_sub(1))
    }
}

/// One more than the number, so that none is 0 on every target.
fn index(number: Index) -> u64 {
    number.wrapping_add(1).into()
}

impl Planner<'_> {
    /// Writes the nodes, links, rules, estimates and plan, and gives their length in bytes. The
    /// policy and a running search are not saved.
    ///
    /// # Errors
    /// If the buffer is too short; [`Capacity::saved_bytes`](super::Capacity::saved_bytes) is enough.
    pub fn save(&self, buffer: &mut [u8]) -> Result<usize, Error> {
        let (topology, ratios) = (&self.network.topology, &self.network.ratios);
        let mut out = Writer { buffer, length: 0 };
        out.bytes(MAGIC)?;
        out.bytes(&[VERSION])?;
        let (nodes, links) = (topology.node_slots, topology.arc_slots / 2);
        out.numbers(&[
            ratios.scenarios as u64,
            nodes as u64,
            links as u64,
            self.routes.number.into(),
        ])?;
        for node in topology.all_nodes() {
            let ([children, degree, depth], place) = (node.limits, node.place);
            out.numbers(&[
                node.address(),
                (node.flags.bits() & NODE_FLAGS).into(),
                node.traffic.into(),
                children.into(),
                degree.into(),
                depth.into(),
                place.since.into(),
                index(place.up),
                index(place.backup),
            ])?;
            out.bytes(&[node.history.age])?;
            out.bytes(&node.history.gaps)?;
            out.bytes(&[node.history.lap_age])?;
            out.numbers(&[
                node.history.lap_start.into(),
                node.is(NodeFlags::MAINS).into(),
                node.max_load.wrapping_add(1).into(),
            ])?;
        }
        for link in 0..links {
            let arcs = [2 * link, 2 * link + 1];
            out.numbers(&arcs.map(|arc| index(topology.tail(arc) as Index)))?;
            for arc in arcs {
                out.bytes(&[topology.arcs[arc].flags.bits() & ARC_FLAGS])?;
                out.bytes(bytemuck::bytes_of(&topology.arcs[arc].history))?;
            }
            out.bytes(ratios.row(2 * link).as_flattened())?;
        }
        let checksum = CHECKSUM.checksum(&out.buffer[..out.length]);
        out.bytes(&checksum.to_le_bytes())?;
        Ok(out.length)
    }

    /// Replaces all that the planner knows with what [`save`](Self::save) wrote, on any target.
    /// The capacity may be larger, and the policy another.
    ///
    /// # Errors
    /// If the bytes are damaged, of a later version, or do not fit.
    pub fn restore(&mut self, saved: &[u8]) -> Result<(), Error> {
        let (checked, checksum) = saved.split_last_chunk().ok_or(Error::Damaged)?;
        let mut input = Reader(checked);
        if input.bytes(MAGIC.len())? != MAGIC
            || CHECKSUM.checksum(checked).to_le_bytes() != *checksum
        {
            return Err(Error::Damaged);
        }
        let version @ 1..=VERSION = input.bytes(1)?[0] else {
            return Err(Error::Version);
        };
        let mut header = [0; 4];
        for number in &mut header {
            *number = input.up_to(u32::MAX.into())? as usize;
        }
        let ([scenarios, nodes, links, number], topology) = (header, &self.network.topology);
        if scenarios != self.network.ratios.scenarios
            || nodes > topology.nodes.len()
            || links > topology.arcs.len() / 2
        {
            return Err(Error::Mismatch);
        }

        self.restart();
        self.routes.number = number as u32;
        let read = self.read_network(input, [nodes, links], version);
        if read.is_err() {
            self.network.topology.clear();
        }
        self.replan();
        read
    }

    fn read_network(
        &mut self,
        mut input: Reader<'_>,
        [nodes, links]: [usize; 2],
        version: u8,
    ) -> Result<(), Error> {
        // What an earlier version lacks keeps the value that it has in a new node or link.
        let history_bytes = if version == 1 {
            3
        } else {
            size_of::<ArcHistory>()
        };
        let (topology, ratios) = (&mut self.network.topology, &mut self.network.ratios);
        topology.clear();
        topology.node_slots = nodes;
        for node in topology.all_nodes_mut() {
            *node = Node::new(input.up_to(u64::MAX)?);
            node.flags = NodeFlags::from_bits_retain(input.up_to(NODE_FLAGS.into())? as u16);
            if !node.is(NodeFlags::KNOWN) {
                node.flags = NodeFlags::empty();
            }
            node.traffic = input.up_to(u32::MAX.into())? as u32;
            for limit in &mut node.limits {
                *limit = input.up_to(u16::MAX.into())? as u16;
            }
            node.place.since = input.up_to(u32::MAX.into())? as u32;
            (node.place.up, node.place.backup) = (input.index(2 * links)?, input.index(2 * links)?);
            node.history.age = input.bytes(1)?[0];
            node.history.gaps.copy_from_slice(input.bytes(3)?);
            if version > 1 {
                node.history.lap_age = input.bytes(1)?[0];
                node.history.lap_start = input.up_to(u32::MAX.into())? as u32;
            }
            if version > 2 {
                node.flags.set(NodeFlags::MAINS, input.up_to(1)? == 1);
                node.max_load = (input.up_to(u32::MAX.into())? as u32).wrapping_sub(1);
            }
        }
        for first_arc in (0..links).map(|link| 2 * link) {
            let ends = [input.index(nodes)? as usize, input.index(nodes)? as usize];
            let is_known = |end| {
                (topology.all_nodes().get(end)).is_some_and(|node: &Node| node.is(NodeFlags::KNOWN))
            };
            let is_link = is_known(ends[0]) && is_known(ends[1]);
            topology.put_link(first_arc, is_link.then_some(ends));
            for arc in &mut topology.arcs[first_arc..][..2] {
                let bytes = input.bytes(1 + history_bytes)?;
                if is_link {
                    arc.flags = ArcFlags::from_bits_retain(bytes[0] & ARC_FLAGS);
                    bytemuck::bytes_of_mut(&mut arc.history)[..history_bytes]
                        .copy_from_slice(&bytes[1..]);
                }
            }
            let row = ratios.row_mut(first_arc).as_flattened_mut();
            row.copy_from_slice(input.bytes(row.len())?);
            if !ratios
                .row(first_arc)
                .iter()
                .all(|&cell| ratios::is_valid(cell))
            {
                return Err(Error::Damaged);
            }
        }
        let is_own = |node: usize, arc: Index| arc == NONE || topology.tail(arc as usize) == node;
        let has_own_routes = (topology.all_nodes().iter().enumerate())
            .all(|(slot, node)| is_own(slot, node.place.up) && is_own(slot, node.place.backup));
        (has_own_routes && input.0.is_empty())
            .then_some(())
            .ok_or(Error::Damaged)
    }
}
