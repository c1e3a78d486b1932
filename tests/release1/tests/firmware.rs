//! A program against `owatree-firmware`, without its server.

use owatree_firmware::estimator::{Direction, Estimate, Model, PERFECT_COST, Sample};
use owatree_firmware::wire::{
    BAUD_RATE, Clock, Frame, Info, List, MAX_FRAME, Message, Packer, Progress, Receiver, Refusal,
    Reply, State, UNREADABLE, Usage, VERSION, encode,
};

#[test]
fn readings_become_costs() {
    let model = (Model::new().curve(&[[0, 0], [10, 1000]]))
        .and_then(|model| {
            model
                .smoothing(500)?
                .stale_after(60)?
                .unknown_cost(300)?
                .dead_cost(1000)
        })
        .unwrap();
    let mut link = Estimate::UNMEASURED;
    assert_eq!(
        [link.cost(&model), model.highest_cost(), PERFECT_COST],
        [300_u16, 1000, 128]
    );
    link.record(&model, Direction::Forward, Sample::Signal(5));
    link.record(&model, Direction::Reverse, Sample::Ratio(1000));
    link.wait(1);
    assert_eq!(link.cost(&model), 256);
    link.record(&Model::default(), Direction::Both, Sample::Ratio(0));
    assert!(link.cost(&model) > 256 && !Sample::Ratio(1001).is_valid());
}

fn send(message: &impl Message, mut look: impl FnMut(Frame<'_>)) {
    let (mut receiver, mut frames) = (Receiver::new(), 0);
    for &byte in encode(7, message, &mut [0; MAX_FRAME]) {
        frames += receiver
            .push(byte)
            .map(|frame| look(frame.unwrap()))
            .iter()
            .count();
    }
    assert_eq!(frames, 1);
}

#[test]
fn replies_travel_in_frames() {
    assert_eq!((VERSION, UNREADABLE, BAUD_RATE), (1_u8, 0_u8, 115_200_u32));
    let mut packer = Packer::default();
    let (values, count): (List<'_, i64>, usize) = packer.pack([3, -4]);
    assert_eq!(
        (values.iter().collect::<Result<Vec<_>, _>>(), count),
        (Ok(vec![3, -4]), 2)
    );
    let refusals = [
        Refusal::Damaged,
        Refusal::TooLong,
        Refusal::Version,
        Refusal::Malformed,
        Refusal::Unsupported,
        Refusal::Capacity {
            needed: 2,
            available: 1,
        },
        Refusal::Overflow,
        Refusal::BadProblem,
    ];
    let others = [Reply::Done, Reply::Progress(Progress::default())];
    for reply in refusals.map(Reply::Refused).into_iter().chain(others) {
        send(&reply, |frame| {
            assert_eq!(
                (frame.version(), frame.sequence(), frame.reply()),
                (1, 7, Ok(reply))
            );
            assert_ne!(frame.checksum(), 0);
        });
    }
}

#[test]
fn progress_has_its_fields() {
    let mut progress = Progress::default();
    progress.state = State::Infeasible;
    let Progress {
        busy,
        state,
        value,
        bound,
        trees,
        kept,
        ideal_proved,
        nodes,
        oracle_runs,
        pivots,
        work,
        plans,
        switches,
        usage,
        ..
    } = progress;
    let Usage {
        ticks,
        longest_step,
        stack_bytes,
        arena_bytes,
        server_stack_bytes,
        ..
    } = usage;
    assert_eq!([busy, kept, ideal_proved], [false; 3]);
    assert_eq!([value, bound], [None::<i128>; 2]);
    assert_eq!([nodes, oracle_runs, pivots, work, ticks], [0_u64; 5]);
    assert_eq!(
        [
            trees,
            plans,
            switches,
            longest_step,
            stack_bytes,
            arena_bytes,
            server_stack_bytes
        ],
        [0_u32; 7]
    );
    assert!(![State::Unknown, State::Feasible, State::Optimal].contains(&state));
    let _: fn(Info) -> (bool, [u32; 3]) = |info| {
        let is_known = [Clock::Cycles, Clock::Instructions].contains(&info.clock);
        (
            is_known,
            [info.arena_bytes, info.arena_used, info.stack_bytes],
        )
    };
}
