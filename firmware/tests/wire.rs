//! The wire format's bytes, which may never change, and its properties on seeded input.

mod common;

use common::{frame, noise};
use fastrand::Rng;
use owatree_firmware::wire::*;

fn bytes(hex: &str) -> Vec<u8> {
    hex.split_whitespace()
        .map(|byte| u8::from_str_radix(byte, 16).unwrap())
        .collect()
}

fn encoded(sequence: u8, message: &impl Message) -> Vec<u8> {
    encode(sequence, message, &mut [0; MAX_FRAME]).to_vec()
}

/// What `read` makes of each frame in a stream.
fn receive<T>(
    stream: &[u8],
    read: impl Fn(Frame) -> Result<T, Refusal>,
) -> Vec<Result<T, Refusal>> {
    let mut receiver = Receiver::new();
    stream
        .iter()
        .filter_map(|&byte| receiver.push(byte).map(|frame| frame.and_then(&read)))
        .collect()
}

fn sequences(stream: &[u8]) -> Vec<Result<u8, Refusal>> {
    receive(stream, |frame| frame.request().map(|_| frame.sequence()))
}

#[track_caller]
fn pin_request(request: Request, hex: &str) {
    let expected = frame(1, 9, &bytes(hex));
    assert_eq!(encoded(9, &request), expected, "{request:?}");
    assert_eq!(
        receive(&expected, |frame| Ok(frame.request()? == request)),
        [Ok(true)],
        "{request:?}"
    );
}

/// Checks a reply as read from these bytes, and that it is written as them again.
#[track_caller]
fn pin_reply(hex: &str, check: impl Fn(Reply)) {
    let expected = frame(1, 9, &bytes(hex));
    let again = receive(&expected, |frame| {
        frame
            .reply()
            .inspect(|&reply| check(reply))
            .map(|reply| encoded(9, &reply))
    });
    assert_eq!(again, [Ok(expected)]);
}

#[test]
fn a_whole_frame_is_pinned() {
    assert_eq!(
        encoded(7, &Request::Hello),
        bytes("00 03 01 07 05 e2 25 c2 b1 00")
    );
}

#[test]
fn requests_are_pinned() {
    pin_request(Request::Hello, "00");
    for (costs, hex) in [
        (CostType::U16, "00"),
        (CostType::I32, "01"),
        (CostType::I64, "02"),
    ] {
        let shape = Shape {
            nodes: 64,
            links: 256,
            scenarios: 16,
            costs,
        };
        pin_request(Request::Open(shape), &format!("01 40 80 02 10 {hex}"));
    }
    pin_request(Request::Status, "06");
    pin_request(Request::Cancel, "07");
    for (output, hex) in [(Output::Links(2), "00 02"), (Output::Ideal, "02")] {
        pin_request(Request::Read { output, offset: 5 }, &format!("08 {hex} 05"));
    }
    pin_request(Request::Close, "09");
    pin_request(Request::Panic, "0a");
}

#[test]
fn tables_are_pinned() {
    use Table::*;
    let mut packer = Packer::default();
    let (values, _) = packer.pack([0, -1, 128]);
    let tables = [
        Ends, Costs, Weights, Importance, Capacity, Required, Forbidden, Roots, Traffic, Leaves,
        Current, Curve, Starts,
    ];
    for (number, table) in tables.into_iter().enumerate() {
        pin_request(
            Request::Load {
                table,
                len: 7,
                offset: 4,
                values,
            },
            &format!("02 {number:x} 07 04 04 00 01 80 02"),
        );
    }
}

#[test]
fn settings_are_pinned() {
    let settings = [
        (Setting::Leximax, "01 00"),
        (Setting::Regret, "01 01"),
        (Setting::Maximize, "01 02"),
        (Setting::Paths, "01 03"),
        (Setting::MaxDepth(6), "02 04 06"),
        (Setting::MaxChildren(4), "02 05 04"),
        (Setting::MaxChanges(2), "02 06 02"),
        (Setting::MinGain(20_000), "04 07 a0 9c 01"),
        (Setting::Gap(0.5), "05 08 00 00 00 3f"),
        (Setting::NodeLimit(1), "02 09 01"),
        (Setting::WorkLimit(300), "03 0a ac 02"),
        (Setting::Best(3), "02 0b 03"),
        (Setting::Smoothing(100), "02 0c 64"),
        (Setting::UnknownCost(256), "03 0e 80 02"),
        (Setting::DeadCost(2048), "03 0f 80 10"),
        (Setting::MemoryLimit(128), "03 10 80 01"),
    ];
    for (setting, hex) in settings {
        pin_request(
            Request::Solve(Packer::default().pack([setting]).0),
            &format!("03 {hex}"),
        );
        pin_request(
            Request::Route(Packer::default().pack([setting]).0),
            &format!("04 {hex}"),
        );
    }
}

#[test]
fn replies_are_pinned() {
    pin_reply("01", |reply| assert_eq!(reply, Reply::Done));
    for (clock, hex) in [(Clock::Cycles, "00"), (Clock::Instructions, "01")] {
        pin_reply(&format!("02 {hex} 80 01 08 40"), |reply| {
            let Reply::Info(info) = reply else {
                panic!("{reply:?}")
            };
            assert_eq!(
                (
                    info.clock,
                    info.arena_bytes,
                    info.arena_used,
                    info.stack_bytes
                ),
                (clock, 128, 8, 64)
            );
        });
    }
    pin_reply("04 09 02 06 05", |reply| {
        assert_eq!(
            reply,
            Reply::Values {
                len: 9,
                values: Packer::default().pack([3, -3]).0
            }
        )
    });
}

#[test]
fn progress_is_pinned() {
    let mut expected = Progress::default();
    (expected.value, expected.bound, expected.trees) = (Some(70), Some(-1), 2);
    (
        expected.nodes,
        expected.oracle_runs,
        expected.pivots,
        expected.work,
    ) = (3, 4, 5, 6);
    (expected.plans, expected.switches) = (7, 8);
    let usage = &mut expected.usage;
    (
        usage.ticks,
        usage.longest_step,
        usage.stack_bytes,
        usage.arena_bytes,
    ) = (9, 10, 11, 12);
    usage.server_stack_bytes = 13;
    let states = [
        State::Unknown,
        State::Feasible,
        State::Optimal,
        State::Infeasible,
    ];
    for (number, state) in states.into_iter().enumerate() {
        let [busy, kept, proved] = [1, 2, 3].map(|flag| u8::from(flag == number));
        (
            expected.state,
            expected.busy,
            expected.kept,
            expected.ideal_proved,
        ) = (state, busy == 1, kept == 1, proved == 1);
        let hex = format!(
            "03 {busy} {number} 01 8c 01 01 01 02 {kept} {proved} 03 04 05 06 07 08 09 0a 0b 0c 0d"
        );
        pin_reply(&hex, |reply| assert_eq!(reply, Reply::Progress(expected)));
    }
}

#[test]
fn refusals_are_pinned() {
    let refusals = [
        (Refusal::Damaged, "00"),
        (Refusal::TooLong, "01"),
        (Refusal::Version, "02"),
        (Refusal::Malformed, "03"),
        (Refusal::Unsupported, "04"),
        (Refusal::OutOfTurn, "05"),
        (
            Refusal::Capacity {
                needed: 200,
                available: 100,
            },
            "06 c8 01 64",
        ),
        (Refusal::OutOfRange, "07"),
        (Refusal::BadTable(Table::Roots), "08 07"),
        (Refusal::BadCriterion, "09"),
        (Refusal::Overflow, "0a"),
        (Refusal::BadProblem, "0b"),
    ];
    for (refusal, hex) in refusals {
        pin_reply(&format!("00 {hex}"), |reply| {
            assert_eq!(reply, Reply::Refused(refusal))
        });
    }
}

#[test]
fn what_a_newer_peer_adds_is_refused_in_requests_and_skipped_in_replies() {
    assert_eq!(
        sequences(&frame(1, 9, &[0x7f])),
        [Err(Refusal::Unsupported)]
    );
    assert_eq!(
        sequences(&frame(1, 9, &[0x06, 0x01])),
        [Err(Refusal::Malformed)]
    );
    assert_eq!(sequences(&frame(2, 9, &[0x06])), [Err(Refusal::Version)]);
    assert_eq!(
        receive(&frame(1, 9, &[0x01, 0x01]), |frame| Ok(
            frame.reply()? == Reply::Done
        )),
        [Ok(true)]
    );

    let settings = receive(
        &frame(1, 9, &bytes("03 03 01 7f 01")),
        |frame| match frame.request()? {
            Request::Solve(list) => Ok(list.iter().collect::<Vec<_>>()),
            _ => Err(Refusal::Malformed),
        },
    );
    assert_eq!(
        settings,
        [Ok(vec![Ok(Setting::Regret), Err(Refusal::Unsupported)])]
    );
}

#[test]
fn the_longest_frame_is_taken_and_one_byte_more_is_not() {
    let longest = frame(1, 9, &[0; MAX_FRAME - 9]);
    assert_eq!(longest.len(), MAX_FRAME);
    assert_eq!(receive(&longest, |frame| Ok(frame.sequence())), [Ok(9)]);
    assert_eq!(
        sequences(&frame(1, 9, &[0; MAX_FRAME - 8])),
        [Err(Refusal::TooLong)]
    );
}

#[test]
fn values_of_any_size_come_back_over_many_frames() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let sent: Vec<i64> = (0..rng.usize(..400))
            .map(|_| rng.i64(..) >> rng.u32(..64))
            .collect();
        let (mut rest, mut stream) = (&sent[..], Vec::new());
        while !rest.is_empty() {
            let mut packer = Packer::default();
            let (values, count) = packer.pack(rest.iter().copied());
            stream.extend(encoded(
                rng.u8(..),
                &Request::Load {
                    table: Table::Costs,
                    len: u32::MAX,
                    offset: u32::MAX,
                    values,
                },
            ));
            rest = &rest[count..];
        }
        let pages = receive(&stream, |frame| match frame.request()? {
            Request::Load { values, .. } => values.iter().collect::<Result<Vec<_>, _>>(),
            _ => Err(Refusal::Malformed),
        });
        assert_eq!(
            pages
                .into_iter()
                .flat_map(Result::unwrap)
                .collect::<Vec<_>>(),
            sent,
            "seed {seed}"
        );
    }
}

#[test]
fn every_flipped_bit_and_every_cut_is_noticed_and_spares_the_next_frame() {
    let mut packer = Packer::default();
    let whole = encoded(
        1,
        &Request::Load {
            table: Table::Ends,
            len: 40,
            offset: 0,
            values: packer.pack(0..40).0,
        },
    );
    let flipped = (8..8 * (whole.len() - 1)).map(|bit| {
        let mut frame = whole.clone();
        frame[bit / 8] ^= 1 << (bit % 8);
        frame
    });
    let cut = (2..whole.len() - 1).map(|length| whole[..length].to_vec());
    for mut stream in flipped.chain(cut) {
        stream.extend(encoded(2, &Request::Status));
        let mut frames = sequences(&stream);
        assert_eq!(frames.pop(), Some(Ok(2)));
        assert!(
            !frames.is_empty() && frames.iter().all(|frame| *frame == Err(Refusal::Damaged)),
            "{stream:02x?}"
        );
    }
}

#[test]
fn a_frame_is_found_after_any_noise() {
    for seed in 0..3000 {
        let mut stream = noise(&mut Rng::with_seed(seed), 700);
        stream.extend(encoded(2, &Request::Status));
        let intact: Vec<_> = sequences(&stream).into_iter().flatten().collect();
        assert_eq!(intact, [2], "seed {seed}");
    }
}

#[test]
fn any_request_that_is_read_can_be_written_and_read_again() {
    let mut requests = 0;
    for seed in 0..30_000 {
        let message = noise(&mut Rng::with_seed(seed), 8);
        let rewrite =
            |stream: &[u8]| receive(stream, |frame| Ok(encoded(1, &frame.request()?))).remove(0);
        if let Ok(once) = rewrite(&frame(1, 1, &message)) {
            assert_eq!(rewrite(&once).as_ref(), Ok(&once), "seed {seed}");
            requests += 1;
        }
    }
    assert!(requests > 500, "only {requests} were requests");
}

#[test]
fn a_list_too_long_to_write_again_is_not_read() {
    let message = [&bytes("03 f0 01")[..], &[1; 240]].concat();
    assert_eq!(
        sequences(&frame(1, 1, &message)),
        [Err(Refusal::Unsupported)]
    );
}

#[test]
fn the_planners_requests_and_replies_are_pinned() {
    let reading = Reading::new(5, 1, 300, Sample::Etx(128)).in_scenario(2);
    let counted = Reading::new(
        5,
        1,
        2,
        Sample::Counts {
            attempts: 4,
            acknowledged: 3,
        },
    );
    let mut packer = Packer::default();
    let readings = packer.pack([reading, counted]).0;
    pin_request(
        Request::Readings {
            more: true,
            readings,
        },
        "0b 01 10 01 ac 02 01 02 05 02 80 01 01 02 00 05 03 04 03",
    );
    pin_request(Request::Routes { offset: 7 }, "0d 07");
    for (command, hex) in [
        (
            Command::SetNode(9, NodeRules::LEAF),
            "00 09 00 01 01 00 00 00",
        ),
        (Command::SetLink([1, 2], LinkRule::Forbidden), "01 01 02 02"),
        (Command::NodeDown(9), "02 09"),
        (Command::NodeUp(9), "03 09"),
        (Command::LinkDown([1, 2]), "04 01 02"),
        (Command::LinkUp([1, 2]), "05 01 02"),
        (Command::RemoveNode(9), "06 09"),
        (Command::RemoveLink([1, 2]), "07 01 02"),
        (Command::SetParent { node: 1, parent: 2 }, "08 01 02"),
    ] {
        pin_request(
            Request::Command {
                more: false,
                command,
            },
            &format!("0c 00 {hex}"),
        );
    }
    let settings = [
        Setting::Directed,
        Setting::MaxDegree(3),
        Setting::ByAddress,
        Setting::Flow(Flow::Down),
        Setting::MaxStretch(1),
        Setting::MinGainAmount(2),
    ];
    pin_request(
        Request::Route(packer.pack(settings).0),
        "04 0a 11 12 03 13 14 02 15 01 16 02",
    );

    pin_reply("05 03 01 07 00 01 01 02 00", |reply| {
        let Reply::Taken { count: 3, dropped } = reply else {
            panic!("{reply:?}")
        };
        assert_eq!(
            (dropped.nodes, dropped.link, dropped.itself),
            ([Some(7), None], Some([1, 2]), false)
        );
    });
    pin_reply("06 04 02 09 09 05 01 02 01 06 01 07 01 03", |reply| {
        let Reply::Routes {
            plan: 4,
            reason: Reason::Join,
            len: 9,
            routes,
        } = reply
        else {
            panic!("{reply:?}")
        };
        let route = routes.iter().next().unwrap().unwrap();
        assert_eq!(
            (route.node, route.depth, route.parent),
            (5, Some(2), Some(6))
        );
        assert_eq!(
            (route.backup, route.backup_avoids_parent, route.since),
            (Some(7), true, 3)
        );
    });
}
