//! Saving a planner and restoring it.

use crc::{CRC_32_ISO_HDLC, Crc};
use fastrand::Rng;
use owatree_firmware::planner::{
    Capacity, Command, Error, LinkRule, NodeRules, Planner, Progress, Reading, Sample,
};

use crate::mesh::{Mesh, SUM, empty};

/// [`lived_in`], as the first release with a planner saved it.
const VERSION_1: &[u8] = include_bytes!("version1.state");

fn lived_in() -> Mesh {
    let mut mesh = Mesh::farm(SUM);
    mesh.links.extend([
        ((5, 4), 700),
        ((6, 0), 900),
        ((u64::MAX, 2), 950),
        ((5, 2), 0),
    ]);
    mesh.rounds(2);
    mesh.silence(6);
    for command in [
        Command::SetNode(2, NodeRules::LEAF),
        Command::SetLink([3, 1], LinkRule::Required),
        Command::RemoveLink([3, 2]),
    ] {
        mesh.planner.apply(command).unwrap();
    }
    mesh.links.remove(&(3, 2));
    mesh.rounds(4);
    mesh
}

fn save(planner: &Planner) -> Vec<u8> {
    let mut bytes = vec![0; 1000];
    let length = planner.save(&mut bytes).unwrap();
    bytes.truncate(length);
    bytes
}

fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    let end = bytes.len() - 4;
    let checksum = Crc::<u32>::new(&CRC_32_ISO_HDLC).checksum(&bytes[..end]);
    bytes[end..].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

#[test]
fn a_restored_planner_has_the_same_plan_and_goes_on_alike() {
    for saved in [&save(&lived_in().planner), VERSION_1] {
        let (mut first, mut second) = (lived_in(), lived_in());
        second.planner = empty(Capacity::new(20, 30, 1), SUM);
        second.planner.restore(saved).unwrap();
        assert_eq!(first.unreachable(), [6, u64::MAX]);
        for mesh in [&mut first, &mut second] {
            assert!(mesh.planner.routes().eq(lived_in().planner.routes()));
            assert_eq!(mesh.planner.plan_number(), lived_in().planner.plan_number());
            mesh.links.insert((4, 3), 300);
            mesh.rounds(5);
        }
        assert!(first.planner.routes().eq(second.planner.routes()));
        assert_eq!(
            first.planner.outcome().value,
            second.planner.outcome().value
        );
    }
}

#[test]
fn the_promised_bytes_hold_the_longest_state() {
    let capacity = Capacity::new(200, 199, 1);
    let (mut planner, mut rules) = (empty(capacity, SUM), NodeRules::RELAY);
    rules.traffic = 1 << 28;
    for node in 1..200 {
        planner.apply(Command::SetNode(!node, rules)).unwrap();
        let (mains, max_load) = (true, Some(1 << 28));
        (planner.apply(Command::SetRelay {
            node: !node,
            mains,
            max_load,
        }))
        .unwrap();
        planner
            .report(Reading::new(0, !node, !(node - 1), Sample::Etx(128)))
            .unwrap();
    }
    planner
        .apply(Command::SetNode(!0, NodeRules::ROOT))
        .unwrap();
    planner.replan();
    let mut bytes = vec![0; capacity.saved_bytes()];
    let length = planner.save(&mut bytes).unwrap();
    assert!(length > bytes.len() * 3 / 4);
    assert_eq!(planner.save(&mut bytes[..length - 1]), Err(Error::Buffer));
}

#[test]
fn a_state_that_is_damaged_or_does_not_fit_is_refused_and_changes_nothing() {
    let mut mesh = Mesh::farm(SUM);
    let before = save(&mesh.planner);
    for place in 0..VERSION_1.len() {
        let mut flipped = VERSION_1.to_vec();
        flipped[place] ^= 1 << (place % 8);
        assert_eq!(mesh.planner.restore(&flipped), Err(Error::Damaged));
        assert_eq!(
            mesh.planner.restore(&VERSION_1[..place]),
            Err(Error::Damaged)
        );
    }
    let mut newer = VERSION_1.to_vec();
    newer[4] = save(&mesh.planner)[4] + 1;
    assert_eq!(
        mesh.planner.restore(&with_checksum(newer)),
        Err(Error::Version)
    );
    assert_eq!(save(&mesh.planner), before);
    assert_eq!(
        empty(Capacity::new(7, 30, 1), SUM).restore(VERSION_1),
        Err(Error::Mismatch)
    );
}

#[test]
fn nonsense_under_a_good_checksum_never_panics() {
    let (mut planner, mut taken) = (empty(Capacity::new(9, 14, 1), SUM.max_changes(1)), 0);
    for seed in 0..20_000 {
        let (mut rng, mut bytes) = (Rng::with_seed(seed), VERSION_1.to_vec());
        for _ in 0..rng.usize(1..4) {
            bytes[rng.usize(5..VERSION_1.len())] =
                if rng.bool() { rng.u8(..20) } else { rng.u8(..) };
        }
        taken += u32::from(planner.restore(&with_checksum(bytes)).is_ok());
        planner
            .report(Reading::new(0, rng.u64(1..9), 0, Sample::Ratio(500)))
            .unwrap();
        let _ = planner.apply(Command::RemoveNode(rng.u64(..20)));
        while planner.step() == Progress::Running {}
        assert_eq!(planner.routes().count(), planner.route_count());
    }
    assert!((2000..18_000).contains(&taken), "{taken}");
}
