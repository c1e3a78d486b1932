//! Every fault gets its error reply, and the next good request succeeds.

use fastrand::Rng;
use owatree::ErrorKind;
use owatree_core::Criterion;
use owatree_firmware::wire::{Refusal, Request, Setting, UNREADABLE};

use crate::bench::{Bench, frame};
use crate::cases::{Mesh, assert_works};

on_both_boards!(
    cut_corrupt_and_oversized_frames_are_refused,
    random_garbage_is_refused,
    a_problem_over_capacity_is_refused,
    a_job_abandoned_half_way_does_no_harm,
);

fn cut_corrupt_and_oversized_frames_are_refused(bench: &Bench) {
    let good = frame(1, &Request::Status);
    let mut corrupt = good.clone();
    corrupt[4] ^= 0x10;
    let faults = [
        (&good[..good.len() - 3], Refusal::Damaged),
        (&corrupt[..], Refusal::Damaged),
        (&b"AT+RESET\r\n"[..], Refusal::Damaged),
        (&[0x55; 3000][..], Refusal::TooLong),
    ];
    let mut line = bench.line();
    for (sequence, (bytes, refusal)) in (2..).zip(faults) {
        line.send(bytes);
        line.send(&frame(sequence, &Request::Hello));
        assert_eq!(
            [line.reply(), line.reply()],
            [(UNREADABLE, Some(refusal)), (sequence, None)]
        );
    }
    drop(line);
    assert_works(&mut bench.device());
}

fn random_garbage_is_refused(bench: &Bench) {
    let mut rng = Rng::with_seed(1);
    let mut line = bench.line();
    for sequence in 1..=10 {
        let garbage: Vec<u8> = (0..400).map(|_| rng.u8(..)).collect();
        line.send(&garbage);
        line.send(&frame(sequence, &Request::Hello));
        for _ in garbage
            .split(|&byte| byte == 0)
            .filter(|run| !run.is_empty())
        {
            assert!(matches!(
                line.reply(),
                (UNREADABLE, Some(Refusal::Damaged | Refusal::TooLong))
            ));
        }
        assert_eq!(line.reply(), (sequence, None));
    }
    drop(line);
    assert_works(&mut bench.device());
}

fn a_problem_over_capacity_is_refused(bench: &Bench) {
    let mut rng = Rng::with_seed(2);
    let mut device = bench.device();
    let has = format!("the device has {}", device.info().unwrap().arena_bytes);

    let too_many_links = Mesh::random(&mut rng, 100, 20_000, 16, 1..=9);
    let at_the_start = device
        .load(&too_many_links.problem(Criterion::leximax()))
        .unwrap_err();
    assert_works(&mut device);

    device
        .load(&Mesh::random(&mut rng, 5, 9, 2, 1..=9).problem(Criterion::leximax()))
        .unwrap();
    let for_the_workspace = device.solve(&[Setting::Best(u32::MAX)]).unwrap_err();
    assert_works(&mut device);

    for error in [at_the_start, for_the_workspace] {
        assert_eq!(error.kind(), ErrorKind::Input);
        assert!(error.to_string().ends_with(&has), "{error}");
    }
}

fn a_job_abandoned_half_way_does_no_harm(bench: &Bench) {
    let mesh = Mesh::random(&mut Rng::with_seed(3), 5, 9, 2, 1..=9);
    bench
        .device()
        .load(&mesh.problem(Criterion::leximax()))
        .unwrap();
    bench.line().send(&frame(1, &Request::Status)[..4]);
    assert_works(&mut bench.device());
}

#[test]
fn replies_that_are_lost_damaged_or_doubled_are_asked_for_again() {
    let mut count = 0;
    let bench = Bench::tampered(Box::new(move |frame| {
        count += 1;
        match count {
            2 => Vec::new(),
            _ if count % 3 == 0 => [&frame[..3], &frame[4..]].concat(),
            _ if count % 4 == 0 => frame.repeat(2),
            _ => frame.to_vec(),
        }
    }));
    assert_works(&mut bench.device());
}
