//! The server on scripted input: every stage's refusals, and seeded nonsense.

mod common;

use std::collections::VecDeque;

use common::{frame, noise};
use fastrand::Rng;
use owatree_firmware::server::{Board, Buffers, serve};
use owatree_firmware::wire::*;

const ARENA_BYTES: usize = 32 << 10;

/// Gives the server its next frame once it is idle, or has been busy for long.
#[derive(Default)]
struct Script {
    frames: VecDeque<Vec<u8>>,
    arrived: VecDeque<u8>,
    busy_polls: u32,
    written: Vec<u8>,
}

impl Board for Script {
    fn read(&mut self) -> Option<u8> {
        self.busy_polls += u32::from(self.arrived.is_empty());
        if self.busy_polls > 50 {
            self.wait();
        }
        self.arrived.pop_front()
    }

    fn write(&mut self, bytes: &[u8]) {
        self.written.extend(bytes);
    }

    fn wait(&mut self) -> bool {
        self.busy_polls = 0;
        self.frames
            .pop_front()
            .map(|frame| self.arrived.extend(frame))
            .is_some()
    }

    fn arena_bytes(&self) -> usize {
        ARENA_BYTES
    }
}

#[derive(Debug, PartialEq)]
enum Answer {
    Done,
    Refused(Refusal),
    Progress(Progress),
    Values(Vec<i64>),
    Info,
}

fn play(frames: Vec<Vec<u8>>) -> Vec<Answer> {
    let mut script = Script {
        frames: frames.into(),
        ..Script::default()
    };
    serve(&mut script, &mut Buffers::new());
    let mut receiver = Receiver::new();
    let answer = |frame: Frame| match frame.reply().unwrap() {
        Reply::Done => Answer::Done,
        Reply::Refused(refusal) => Answer::Refused(refusal),
        Reply::Progress(progress) => Answer::Progress(progress),
        Reply::Values { values, .. } => Answer::Values(values.iter().map(Result::unwrap).collect()),
        _ => Answer::Info,
    };
    script
        .written
        .iter()
        .filter_map(|&byte| receiver.push(byte).map(|frame| answer(frame.unwrap())))
        .collect()
}

type Message = Vec<u8>;

fn numbered(messages: &[Message]) -> Vec<Vec<u8>> {
    messages
        .iter()
        .zip(1..)
        .map(|(message, sequence)| frame(VERSION, sequence, message))
        .collect()
}

fn message(request: Request) -> Message {
    postcard::to_slice(&request, &mut [0; MAX_FRAME])
        .unwrap()
        .to_vec()
}

fn open(nodes: u32, links: u32, scenarios: u32) -> Message {
    message(Request::Open(Shape {
        nodes,
        links,
        scenarios,
        costs: CostType::U16,
    }))
}

fn load_part(table: Table, len: u32, offset: u32, values: &[i64]) -> Message {
    message(Request::Load {
        table,
        len,
        offset,
        values: Packer::default().pack(values.iter().copied()).0,
    })
}

fn load(table: Table, values: &[i64]) -> Message {
    load_part(table, values.len() as u32, 0, values)
}

fn solve(settings: &[Setting]) -> Message {
    message(Request::Solve(
        Packer::default().pack(settings.iter().copied()).0,
    ))
}

fn start_router(settings: &[Setting]) -> Message {
    message(Request::Route(
        Packer::default().pack(settings.iter().copied()).0,
    ))
}

/// Replaces the job by an empty router with room for three nodes, and goes on with `messages`.
fn route(settings: &[Setting], messages: &[Message]) -> Vec<Message> {
    let start = start_router(&[settings, &[Setting::ByAddress]].concat());
    [
        &[open(3, 3, 1), load(Table::Weights, &[1]), start],
        messages,
    ]
    .concat()
}

/// Delivery ratios from these nodes to node 0.
fn report(more: bool, ratios: &[(Address, u16)]) -> Message {
    let reading = |&(from, ratio)| Reading::new(0, from, 0, Sample::Ratio(ratio));
    message(Request::Readings {
        more,
        readings: Packer::default().pack(ratios.iter().map(reading)).0,
    })
}

fn root() -> Message {
    message(Request::Command {
        more: true,
        command: Command::SetNode(0, NodeRules::ROOT),
    })
}

fn readings(links: &[(Address, Address)]) -> Message {
    let reading = |&(from, to)| Reading::new(0, from, to, Sample::Etx(200));
    message(Request::Readings {
        more: false,
        readings: Packer::default().pack(links.iter().map(reading)).0,
    })
}

fn command(command: Command) -> Message {
    message(Request::Command {
        more: false,
        command,
    })
}

fn read(output: Output) -> Message {
    message(Request::Read { output, offset: 0 })
}

/// A triangle whose trees are worth 30 without link 2, 40 without link 1 and 50 without link 0.
fn triangle_then(messages: &[Message]) -> Vec<Message> {
    let tables = [
        load(Table::Ends, &[0, 1, 1, 2, 0, 2]),
        load(Table::Costs, &[10, 20, 30]),
        load(Table::Weights, &[1]),
    ];
    [&[open(3, 3, 1)], &tables[..], messages].concat()
}

fn last_answer(messages: &[Message]) -> Answer {
    play(numbered(&triangle_then(messages))).pop().unwrap()
}

fn progress_after(messages: &[Message]) -> Progress {
    match last_answer(&[messages, &[message(Request::Status)]].concat()) {
        Answer::Progress(progress) => progress,
        other => panic!("{other:?}"),
    }
}

#[test]
fn each_fault_in_a_job_has_its_refusal() {
    use Refusal::*;
    let current = load(Table::Current, &[0, 1]);
    let cases = [
        (vec![load(Table::Ends, &[0, 1])], BadTable(Table::Ends)),
        (
            vec![load(Table::Costs, &[1, 2, 65_536])],
            BadTable(Table::Costs),
        ),
        (vec![load(Table::Roots, &[-1])], BadTable(Table::Roots)),
        (
            vec![load_part(Table::Roots, 1, 0, &[0, 1])],
            BadTable(Table::Roots),
        ),
        (
            vec![load_part(Table::Roots, 2, 1, &[0])],
            BadTable(Table::Roots),
        ),
        (
            vec![load_part(Table::Forbidden, 2, 0, &[0]), solve(&[])],
            BadTable(Table::Forbidden),
        ),
        (
            vec![load_part(Table::Forbidden, 1 << 20, 0, &[0]), solve(&[])],
            BadTable(Table::Forbidden),
        ),
        (vec![load(Table::Required, &[3]), solve(&[])], OutOfRange),
        (
            vec![load(Table::Weights, &[1, 1]), solve(&[])],
            BadCriterion,
        ),
        (
            vec![load(Table::Weights, &[i64::MAX]), solve(&[])],
            Overflow,
        ),
        (vec![solve(&[Setting::Leximax])], BadCriterion),
        (vec![solve(&[Setting::Paths])], BadTable(Table::Roots)),
        (
            vec![solve(&[Setting::MaxChanges(1)])],
            BadTable(Table::Current),
        ),
        (vec![solve(&[Setting::Gap(f32::NAN)])], OutOfRange),
        (vec![solve(&[Setting::Smoothing(5)])], Unsupported),
        (
            vec![current, solve(&[Setting::MinGain(1), Setting::Best(2)])],
            Unsupported,
        ),
        (vec![solve(&[]), read(Output::Links(1))], OutOfRange),
        (vec![solve(&[]), report(false, &[])], OutOfTurn),
        (route(&[Setting::Best(2)], &[]), Unsupported),
        (route(&[Setting::Maximize], &[]), Unsupported),
        (route(&[Setting::Smoothing(0)], &[]), OutOfRange),
        (
            vec![
                open(3, 3, 1),
                load(Table::Weights, &[1]),
                load(Table::Curve, &[2, 0, 1, 0]),
                start_router(&[Setting::ByAddress]),
            ],
            BadTable(Table::Curve),
        ),
        (route(&[], &[report(false, &[(1, 1001)])]), OutOfRange),
        (route(&[], &[read(Output::Links(0))]), Unsupported),
        (vec![start_router(&[Setting::ByAddress])], Unsupported),
        (vec![start_router(&[])], Unsupported),
        // The retired numbers: `Report`, the setting `StaleAfter` and the output `Costs`.
        (route(&[], &[vec![5, 0, 0, 0]]), Unsupported),
        (vec![vec![4, 3, 19, 13, 60]], Unsupported),
        (vec![solve(&[]), vec![8, 1, 0]], Unsupported),
        (route(&[Setting::Directed], &[]), Unsupported),
        (vec![solve(&[Setting::MaxStretch(1000)])], Unsupported),
        (route(&[Setting::MaxStretch(999)], &[]), OutOfRange),
        (route(&[], &[readings(&[(0, 1), (2, 2)])]), OutOfRange),
        (route(&[], &[command(Command::NodeDown(3))]), OutOfRange),
        (vec![message(Request::Status)], OutOfTurn),
        (
            vec![
                solve(&[]),
                message(Request::Close),
                message(Request::Status),
            ],
            OutOfTurn,
        ),
        (vec![message(Request::Panic)], Unsupported),
        (
            vec![open(3, 4096, 1)],
            Capacity {
                needed: 4096 * 10,
                available: ARENA_BYTES as u32,
            },
        ),
        (
            vec![open(3, u32::MAX, u32::MAX)],
            Capacity {
                needed: u64::MAX,
                available: ARENA_BYTES as u32,
            },
        ),
    ];
    for (index, (messages, refusal)) in cases.into_iter().enumerate() {
        assert_eq!(
            last_answer(&messages),
            Answer::Refused(refusal),
            "case {index}"
        );
    }
}

#[test]
fn a_refused_job_can_be_mended() {
    let progress = progress_after(&[
        solve(&[Setting::Paths]),
        load(Table::Roots, &[1]),
        solve(&[Setting::Paths]),
    ]);
    assert_eq!((progress.state, progress.value), (State::Optimal, Some(30)));
}

#[test]
fn the_present_tree_stays_unless_the_gain_is_reached() {
    let job = |millionths| {
        vec![
            load(Table::Current, &[0, 2]),
            solve(&[Setting::MinGain(millionths)]),
        ]
    };
    for (millionths, kept, state, value, links) in [
        (250_000, false, State::Optimal, 30, [0, 1]),
        (250_001, true, State::Feasible, 40, [0, 2]),
    ] {
        let progress = progress_after(&job(millionths));
        assert_eq!(
            (
                progress.kept,
                progress.state,
                progress.value,
                progress.bound
            ),
            (kept, state, Some(value), Some(30))
        );
        assert_eq!(
            last_answer(&[job(millionths), vec![read(Output::Links(0))]].concat()),
            Answer::Values(links.into())
        );
    }
}

#[test]
fn a_present_tree_that_is_broken_is_replaced_whatever_the_gain() {
    let progress = progress_after(&[
        load(Table::Current, &[2]),
        solve(&[Setting::MinGain(1_000_000)]),
    ]);
    assert_eq!((progress.kept, progress.value), (false, Some(30)));
}

#[test]
fn a_work_limit_stops_the_search_with_the_best_start() {
    let starts = load(Table::Starts, &[2, 1, 2, 1, 0, 2, 0, 2]);
    let progress = progress_after(&[starts, solve(&[Setting::WorkLimit(0)])]);
    assert_eq!(
        (progress.busy, progress.state, progress.value),
        (false, State::Feasible, Some(40))
    );
}

#[test]
fn the_router_plans_only_after_a_whole_batch() {
    let batch = [report(true, &[(1, 900)]), report(false, &[])];
    assert_eq!(progress_after(&route(&[], &batch[..1])).plans, 0);
    assert_eq!(progress_after(&route(&[], &batch)).plans, 1);
}

#[test]
fn a_refused_batch_leaves_no_reading_behind() {
    let messages = [
        root(),
        report(false, &[(1, 500), (2, 1001)]),
        report(false, &[(2, 1000)]),
    ];
    assert_eq!(progress_after(&route(&[], &messages)).value, Some(128));
}

#[test]
fn a_repeated_frame_is_answered_again_and_acted_on_once() {
    let messages = [
        root(),
        report(false, &[(1, 1000)]),
        report(false, &[(1, 100)]),
        message(Request::Status),
    ];
    let mut frames = numbered(&route(&[], &messages));
    let (last, repeated) = (frames.pop().unwrap(), frames[frames.len() - 1].clone());
    frames.extend([vec![0, 1, 2, 3, 0], repeated, last]);
    let smoothed_once = (128.0_f64 / (0.91 * 0.91)).round() as i128;
    match &play(frames)[..] {
        [
            ..,
            Answer::Refused(Refusal::Damaged),
            Answer::Info,
            Answer::Progress(progress),
        ] => {
            assert_eq!(progress.value, Some(smoothed_once));
        }
        answers => panic!("{answers:?}"),
    }
}

/// Whole jobs with bytes changed and messages swapped, under good checksums.
#[test]
fn every_mangled_request_gets_one_reply_and_the_next_job_succeeds() {
    let limits = [
        Setting::Paths,
        Setting::MaxDepth(2),
        Setting::MaxChanges(1),
        Setting::MinGain(5),
        Setting::Regret,
    ];
    let rooted = [
        load(Table::Roots, &[0]),
        load(Table::Current, &[0, 2]),
        load(Table::Traffic, &[1, 2, 3]),
    ];
    let endings = [
        vec![
            load(Table::Importance, &[2]),
            solve(&[Setting::Best(2)]),
            read(Output::Links(1)),
        ],
        [
            &rooted[..],
            &[
                solve(&limits),
                message(Request::Cancel),
                read(Output::Ideal),
            ],
        ]
        .concat(),
        route(
            &limits,
            &[
                root(),
                report(false, &[(1, 500)]),
                command(Command::RemoveNode(1)),
                readings(&[(0, 7), (2, 7), (5, 6)]),
            ],
        ),
        route(
            &[Setting::Flow(Flow::Up), Setting::MaxStretch(1100)],
            &[
                root(),
                readings(&[(1, 0), (2, 1), (2, 0), (3, 0)]),
                command(Command::LinkDown([1, 2])),
                report(false, &[(1, 500)]),
                message(Request::Routes { offset: 1 }),
            ],
        ),
    ];
    for seed in 0..6000 {
        let mut rng = Rng::with_seed(seed);
        let mut messages = triangle_then(&endings[rng.usize(..endings.len())]);
        for _ in 0..rng.usize(1..4) {
            let [one, other] = [(); 2].map(|()| rng.usize(..messages.len()));
            let place = rng.usize(..=messages[one].len());
            match (rng.u8(..8), messages[one].get_mut(place)) {
                (0, _) => messages.swap(one, other),
                (1, _) | (_, None) => messages[one] = noise(&mut rng, 12),
                (2, Some(byte)) => *byte = rng.u8(..),
                (_, Some(byte)) => *byte = rng.u8(..8),
            }
        }
        messages.extend(triangle_then(&[solve(&[]), read(Output::Links(0))]));
        let answers = play(numbered(&messages));
        assert_eq!(answers.len(), messages.len(), "seed {seed}");
        assert_eq!(
            answers.last(),
            Some(&Answer::Values(vec![0, 1])),
            "seed {seed}"
        );
    }
}
