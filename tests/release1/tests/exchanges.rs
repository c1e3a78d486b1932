//! Exchanges with release 1's server. `stored/wire.txt` has each request's frame and its reply's.

use std::collections::VecDeque;

use owatree_firmware::estimator::{Direction, Sample};
use owatree_firmware::server::{Board, Buffers, serve};
use owatree_firmware::wire::{
    CostType, MAX_FRAME, Output, Packer, Receiver, Reply, Report, Request, Setting, Shape, Table,
    encode,
};

/// Gives the server each frame once it is idle.
#[derive(Default)]
struct Script {
    frames: VecDeque<Vec<u8>>,
    arrived: VecDeque<u8>,
    written: Vec<u8>,
}

impl Board for Script {
    fn read(&mut self) -> Option<u8> {
        self.arrived.pop_front()
    }

    fn write(&mut self, bytes: &[u8]) {
        self.written.extend(bytes);
    }

    fn wait(&mut self) -> bool {
        let frame = self.frames.pop_front();
        frame.map(|frame| self.arrived.extend(frame)).is_some()
    }

    fn arena_bytes(&self) -> usize {
        64 << 10
    }
}

#[derive(Default)]
struct Requests(Vec<Vec<u8>>);

impl Requests {
    fn add(&mut self, request: Request<'_>) {
        let sequence = self.0.len() as u8 + 1;
        self.0
            .push(encode(sequence, &request, &mut [0; MAX_FRAME]).to_vec());
    }

    fn load(&mut self, table: Table, values: &[i64]) {
        let mut packer = Packer::default();
        let (len, (values, _)) = (values.len() as u32, packer.pack(values.iter().copied()));
        self.add(Request::Load {
            table,
            len,
            offset: 0,
            values,
        });
    }

    fn open(&mut self, costs: CostType, tables: &[(Table, &[i64])]) {
        self.add(Request::Open(Shape {
            nodes: 4,
            links: 6,
            scenarios: 3,
            costs,
        }));
        self.load(Table::Ends, &[0, 1, 0, 2, 0, 3, 1, 2, 1, 3, 2, 3]);
        tables
            .iter()
            .for_each(|&(table, values)| self.load(table, values));
    }

    fn solve(&mut self, costs: CostType, tables: &[(Table, &[i64])], settings: &[Setting]) {
        self.open(costs, tables);
        self.load(
            Table::Costs,
            &[3, 2, 3, 4, 3, 1, 1, 2, 2, 2, 4, 1, 2, 6, 1, 1, 5, 1],
        );
        self.add(Request::Solve(
            Packer::default().pack(settings.iter().copied()).0,
        ));
        self.add(Request::Status);
        self.read(Output::Links(0));
    }

    fn read(&mut self, output: Output) {
        self.add(Request::Read { output, offset: 0 });
    }
}

fn requests() -> Vec<Vec<u8>> {
    use Setting::*;

    let mut all = Requests::default();
    let weights = (Table::Weights, &[5, 3, 2][..]);
    all.add(Request::Hello);
    all.add(Request::Status);
    all.solve(
        CostType::U16,
        &[weights],
        &[Best(2), Gap(0.0), NodeLimit(999), WorkLimit(1 << 40)],
    );
    all.read(Output::Links(2));
    all.solve(
        CostType::I32,
        &[weights, (Table::Importance, &[1, 2, 1])],
        &[Regret],
    );
    all.read(Output::Ideal);
    all.solve(
        CostType::I64,
        &[(Table::Capacity, &[0, 4, 1, 4, 1, 4, 2, 5])],
        &[Maximize],
    );
    all.solve(
        CostType::U16,
        &[(Table::Starts, &[3, 0, 1, 2])],
        &[Leximax, MemoryLimit(30_000)],
    );
    all.solve(
        CostType::U16,
        &[weights, (Table::Current, &[0, 1, 2])],
        &[MinGain(500_000)],
    );
    let rules = [
        weights,
        (Table::Required, &[0]),
        (Table::Forbidden, &[4]),
        (Table::Roots, &[0]),
        (Table::Traffic, &[1, 2, 1, 1]),
        (Table::Leaves, &[3]),
        (Table::Current, &[0, 1, 2]),
    ];
    all.solve(
        CostType::U16,
        &rules,
        &[Paths, MaxDepth(2), MaxChildren(2), MaxChanges(1)],
    );
    all.solve(CostType::U16, &rules, &[MaxDepth(1), MaxChildren(2)]);
    all.solve(CostType::U16, &[weights], &[MaxDepth(2)]);
    all.solve(CostType::U16, &[], &[]);

    all.open(
        CostType::U16,
        &[
            weights,
            (Table::Roots, &[0]),
            (Table::Curve, &[0, 0, 10, 1000]),
        ],
    );
    let model = [
        Smoothing(500),
        StaleAfter(600),
        UnknownCost(300),
        DeadCost(1000),
    ];
    all.add(Request::Route(Packer::default().pack(model).0));
    let reports = (0..18).map(|cell| Report {
        link: cell / 3,
        scenario: cell % 3,
        direction: Direction::Both,
        sample: if cell < 9 {
            Sample::Ratio(1000)
        } else {
            Sample::Signal(5)
        },
    });
    all.add(Request::Report {
        time: 1,
        more: false,
        reports: Packer::default().pack(reports).0,
    });
    all.add(Request::Cancel);
    all.read(Output::Costs);
    all.read(Output::Links(0));
    all.add(Request::Close);
    all.add(Request::Panic);
    all.0
}

fn recorded(direction: &str) -> Vec<Vec<u8>> {
    let lines = include_str!("../stored/wire.txt").lines();
    let bytes = |hex: &str| {
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        (0..hex.len()).step_by(2).map(byte).collect()
    };
    lines
        .filter_map(|line| line.strip_prefix(direction))
        .map(bytes)
        .collect()
}

/// What each reply says, without the counts of work and memory, which may change.
fn meanings(bytes: &[u8]) -> Vec<String> {
    let mut receiver = Receiver::new();
    let meaning = |reply: Reply<'_>| match reply {
        Reply::Progress(it) => {
            let flags = (
                it.busy,
                it.kept,
                it.ideal_proved,
                it.trees,
                it.plans,
                it.switches,
            );
            format!(
                "{:?} {flags:?}",
                (it.state, it.value, it.value.and(it.bound))
            )
        }
        other => format!("{other:?}"),
    };
    let mut meanings = Vec::new();
    for &byte in bytes {
        if let Some(frame) = receiver.push(byte).map(Result::unwrap) {
            meanings.push(format!(
                "{}: {}",
                frame.sequence(),
                meaning(frame.reply().unwrap())
            ));
        }
    }
    meanings
}

#[test]
fn requests_have_the_same_bytes() {
    assert_eq!(requests(), recorded("> "));
}

#[test]
fn recorded_requests_get_the_recorded_replies() {
    let mut script = Script {
        frames: recorded("> ").into(),
        ..Script::default()
    };
    serve(&mut script, &mut Buffers::new());
    let expected = meanings(&recorded("< ").concat());
    assert_eq!(expected.len(), requests().len());
    assert_eq!(meanings(&script.written), expected);
}
