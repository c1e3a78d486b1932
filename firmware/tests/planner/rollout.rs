//! Roll-outs over a mesh that delays, loses, repeats and reorders moves and their answers.

use fastrand::Rng;
use owatree_firmware::planner::{Address, Capacity, Error, Move, Rollout};

use crate::mesh::{Mesh, SUM};

const NODES: usize = 9;

/// A node's real parent, and the number of the last move that it has taken.
type State = (Option<Address>, u32);

fn has_loop(nodes: &[State]) -> bool {
    let above = |&node: &usize| nodes[node].0.map(|parent| parent as usize);
    (0..nodes.len()).any(|node| {
        std::iter::successors(Some(node), above)
            .nth(nodes.len())
            .is_some()
    })
}

/// Plans for new link qualities, which change many parents.
fn shuffle(mesh: &mut Mesh, rng: &mut Rng) {
    (mesh.links.values_mut()).for_each(|ratio| *ratio = rng.u16(300..=1000));
    mesh.rounds(12);
}

/// Says whether a loop formed. With `is_careless`, each node is sent its planned parent at once.
fn schedule(seed: u64, is_careless: bool) -> bool {
    let mut rng = Rng::with_seed(seed);
    let ring = (1..NODES as Address).flat_map(|node| {
        [
            (node, node - 1, 1000),
            (node, (node + 2) % NODES as Address, 1000),
        ]
    });
    let mut mesh = Mesh::new(
        Capacity::new(NODES, 2 * NODES, 1),
        SUM,
        &ring.collect::<Vec<_>>(),
    );
    let mut memory = vec![u64::MAX; Rollout::words(NODES)];
    let mut rollout = Rollout::new(&mut memory);
    // At first each node hangs below some later one, or nowhere.
    let first = |node: usize| {
        (
            Some(rng.u64(node as Address + 1..=NODES as Address) % NODES as Address)
                .filter(|_| node > 0 && rng.u8(..5) > 0),
            0,
        )
    };
    let mut nodes: Vec<State> = (0..NODES).map(first).collect();
    let (mut orders, mut reports) = (
        Vec::<(Address, State)>::new(),
        Vec::<(Address, State)>::new(),
    );
    shuffle(&mut mesh, &mut rng);
    for step in 0..4000 {
        let node = rng.usize(1..NODES);
        match rng.u8(..20) {
            0 if step < 600 => shuffle(&mut mesh, &mut rng),
            0..4 if is_careless => {
                orders.push((node as Address, (mesh.parent(node as Address), step)))
            }
            0..4 => orders.extend(
                rollout
                    .moves(&mesh.planner)
                    .map(|it: Move| (it.node, (it.parent, it.number))),
            ),
            4..7 => reports.push((node as Address, nodes[node])),
            // A message stays on its way after it has arrived, so it may come again.
            7..13 if !orders.is_empty() => {
                let (node, order) = orders[rng.usize(..orders.len())];
                let state = &mut nodes[node as usize];
                *state = if order.1 > state.1 { order } else { *state };
                reports.push((node, *state));
            }
            13..19 if !reports.is_empty() => {
                let (node, (parent, number)) = reports[rng.usize(..reports.len())];
                rollout.confirm(node, parent, number).unwrap();
            }
            _ => {}
        }
        for messages in [&mut orders, &mut reports] {
            while messages.len() > 12 {
                messages.swap_remove(rng.usize(..messages.len()));
            }
        }
        if has_loop(&nodes) {
            return true;
        }
    }
    let planned = (0..NODES as Address).map(|node| mesh.parent(node));
    assert!(
        is_careless || planned.eq(nodes.iter().map(|state| state.0)),
        "seed {seed}"
    );
    assert!(is_careless || rollout.is_done(&mesh.planner), "seed {seed}");
    false
}

#[test]
fn no_schedule_forms_a_loop_and_each_reaches_the_plan() {
    assert_eq!((0..60).find(|&seed| schedule(seed, false)), None);
    assert!((0..60).any(|seed| schedule(seed, true)));
}

#[test]
fn a_full_rollout_refuses_a_node_until_another_is_forgotten() {
    let mut memory = [0; Rollout::words(1)];
    let mut rollout = Rollout::new(&mut memory);
    assert_eq!(rollout.confirm(1, Some(1), 0), Err(Error::Loop));
    assert_eq!(rollout.confirm(1, Some(0), 0), Ok(()));
    assert_eq!(rollout.confirm(2, Some(0), 0), Err(Error::Capacity));
    rollout.forget(1);
    assert_eq!(rollout.confirm(2, Some(0), 0), Ok(()));
}
