//! What only the real image can show.

use std::process::Command;

use fastrand::Rng;
use owatree::Device;
use owatree_core::Criterion;
use owatree_firmware::wire::{Clock, Refusal, Request, Usage};

use crate::bench::{Bench, frame, wait_until};
use crate::cases::{Mesh, assert_agrees, assert_works};

fn usage(device: &mut Device, mesh: &Mesh) -> Usage {
    assert!(assert_agrees(
        device,
        &mesh.problem(Criterion::owa(&[3, 1]))
    ));
    device.status().unwrap().usage
}

#[test]
#[ignore = "needs QEMU: run ci/firmware"]
fn a_thousand_requests_leave_memory_as_it_was() {
    let bench = Bench::qemu();
    let (mut device, mut rng) = (bench.device(), Rng::with_seed(1));
    let fresh = device.info().unwrap();
    let yardstick = Mesh::random(&mut rng, 12, 30, 2, 1..=60);
    let before = (
        usage(&mut device, &yardstick),
        device.info().unwrap().arena_used,
    );
    assert!(before.1 > fresh.arena_used);
    for _ in 0..1000 {
        let nodes = rng.u32(2..6);
        let mesh = Mesh::random(&mut rng, nodes, nodes as usize + 1, 2, 1..=60);
        assert_agrees(&mut device, &mesh.problem(Criterion::owa(&[3, 1])));
    }
    let after = (
        usage(&mut device, &yardstick),
        device.info().unwrap().arena_used,
    );
    assert_eq!(
        (after.0.arena_bytes, after.1),
        (before.0.arena_bytes, before.1)
    );
    // An interrupt may or may not land at the deepest point.
    assert!(
        after.0.stack_bytes <= before.0.stack_bytes + 256,
        "{before:?} {after:?}"
    );
    device.close().unwrap();
    assert_eq!(device.info().unwrap(), fresh);
}

#[test]
#[ignore = "needs QEMU: run ci/firmware"]
fn instruction_counts_repeat_exactly() {
    let bench = Bench::qemu();
    let mut device = bench.device();
    assert_eq!(device.info().unwrap().clock, Clock::Instructions);
    let mesh = Mesh::random(&mut Rng::with_seed(2), 30, 120, 2, 1..=60);
    let [first, second] = [(); 2].map(|()| usage(&mut device, &mesh));
    assert_eq!(
        (first.ticks, first.longest_step),
        (second.ticks, second.longest_step)
    );
    assert!(
        first.ticks > first.longest_step.into() && first.longest_step > 1000,
        "{first:?}"
    );
}

#[test]
#[ignore = "needs QEMU: run ci/firmware"]
fn a_panic_is_logged_and_resets_the_board() {
    let bench = Bench::qemu();
    assert_works(&mut bench.device());
    let mut line = bench.line();
    line.send(&frame(1, &Request::Panic));
    wait_until("the second start", || {
        bench.log().matches("ready at").count() == 2
    });
    drop(line);
    let log = bench.log();
    let (_, addresses) = log.split_once("ERROR panic, called from [").unwrap();
    let (_, image) = log.split_once("running ").unwrap();
    let places = Command::new("addr2line")
        .args(["-i", "-e", image.lines().next().unwrap()])
        .args(addresses.split(']').next().unwrap().split(", "))
        .output();
    let places = String::from_utf8(places.unwrap().stdout).unwrap();
    assert!(places.contains("server/link.rs"), "{places}");

    let mut device = bench.device();
    assert!(
        device
            .status()
            .unwrap_err()
            .to_string()
            .contains("may have been reset")
    );
    assert_works(&mut device);
}

#[test]
#[ignore = "needs QEMU: run ci/firmware"]
fn the_image_for_silicon_runs_with_no_debugger() {
    let bench = Bench::emulated(&["--silicon"]);
    let mut line = bench.line();
    // Each refusal is logged: far more than the log's buffer holds with nobody to drain it.
    for sequence in 1..=250 {
        line.send(&frame(sequence, &Request::Panic));
        assert_eq!(line.reply(), (sequence, Some(Refusal::Unsupported)));
    }
    drop(line);
    let mut device = bench.device();
    assert_eq!(device.info().unwrap().clock, Clock::Cycles);
    assert_works(&mut device);
}
