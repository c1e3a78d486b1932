//! Seeded properties: what we write reads back, dialects agree, and no damage causes a panic.

use fastrand::Rng;
use owatree::read::{Missing, NodeTable, ReadOptions, tree_from_bytes};
use owatree::{Decimal, Network};

use crate::graphs::{GRAPHML, NODE_LINK};
use crate::measurements::{K7, LOG, MESHVIEWER, NETJSON};
use crate::{read, to_csv};

const AWKWARD: [&str; 36] = [
    "a", "b", "7", "01", " ", ",", ";", "|", "\t", "\n", "\r", "\"", "'", "=", "+", "-", "@", "#",
    "%", "//", "é", "\u{a0}", "\u{feff}", "{", "}", "<", "source", "target", "u", "v", "NaN",
    "1,5", "Total", ".", "\\", "```",
];

fn awkward_text(random: &mut Rng) -> String {
    (0..random.usize(1..4))
        .map(|_| random.choice(AWKWARD).unwrap())
        .collect()
}

fn random_network(random: &mut Rng, label: fn(&mut Rng) -> String) -> Network {
    let labels: Vec<_> = (0..6).map(|_| label(random)).collect();
    let scenarios = random.usize(1..4);
    let mut builder = Network::builder((0..scenarios).map(|at| format!("=cost {at}"))).unwrap();
    for _ in 0..random.usize(1..12) {
        let costs: Vec<_> = (0..scenarios)
            .map(|_| Decimal::new(random.i64(-99_999..99_999), random.i32(-2..2)).unwrap())
            .collect();
        builder
            .link(
                &labels[random.usize(..6)],
                &labels[random.usize(..6)],
                costs,
            )
            .unwrap();
    }
    builder.build()
}

fn labelled_links(network: &Network) -> Vec<([&str; 2], Vec<Decimal>)> {
    let link = |(link, ends): (u32, &[u32; 2])| {
        (
            ends.map(|end| network.label(end)),
            network.costs(link).collect(),
        )
    };
    (0..).zip(network.ends()).map(link).collect()
}

/// The cells as a spreadsheet sees them.
fn cells(csv: &str) -> Vec<String> {
    let (mut parser, mut rest, mut cells) = (csv_core::Reader::new(), csv.as_bytes(), Vec::new());
    while !rest.is_empty() {
        let mut cell = [0; 64];
        let (_, consumed, length) = parser.read_field(rest, &mut cell);
        cells.push(String::from_utf8_lossy(&cell[..length]).into_owned());
        rest = &rest[consumed..];
    }
    cells
}

#[test]
fn any_label_reads_back_and_never_starts_a_formula() {
    for seed in 0..600 {
        let network = random_network(&mut Rng::with_seed(seed), awkward_text);
        let csv = to_csv(&network);
        let back = read(&ReadOptions::new(), &csv).network;
        assert_eq!(
            labelled_links(&back),
            labelled_links(&network),
            "seed {seed}: {csv:?}"
        );
        assert_eq!(
            (back.scenarios(), back.node_count()),
            (network.scenarios(), network.node_count()),
            "seed {seed}: {csv:?}"
        );
        let is_formula = |cell: &String| {
            cell.trim_start().starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err()
        };
        assert_eq!(
            cells(&csv).into_iter().find(is_formula),
            None,
            "seed {seed}"
        );
    }
}

#[test]
fn any_dialect_gives_the_same_links() {
    for seed in 0..600 {
        let random = &mut Rng::with_seed(seed);
        let network = random_network(random, |random| {
            random
                .choice(["a", "b", "c", "1", "2", "30", "n-4"])
                .unwrap()
                .to_owned()
        });
        let delimiter = random.choice([",", ", ", ";", "\t", " ", "  "]).unwrap();
        let line_end = random
            .choice(["\n", "\r\n", "\r", "\n\n", "\n# remark, here\n"])
            .unwrap();
        let quote = random.choice(["", "\""]).unwrap();
        let mark = if delimiter.contains(',') && quote.is_empty() {
            "."
        } else {
            random.choice([".", ","]).unwrap()
        };
        let header = random
            .choice([
                None,
                Some(["From", "To"]),
                Some(["src", "dst"]),
                Some(["here", "there"]),
            ])
            .unwrap();
        let names = (0..network.scenarios().len()).map(|at| format!("c{at}"));
        let mut rows: Vec<Vec<String>> = header
            .map(|ends| ends.map(str::to_owned).into_iter().chain(names).collect())
            .into_iter()
            .collect();
        for (ends, costs) in labelled_links(&network) {
            rows.push(
                ends.map(str::to_owned)
                    .into_iter()
                    .chain(costs.iter().map(|cost| cost.to_string().replace('.', mark)))
                    .collect(),
            );
        }
        let line = |row: &Vec<String>| {
            format!(
                "{quote}{}{quote}{line_end}",
                row.join(&format!("{quote}{delimiter}{quote}"))
            )
        };
        let file: String = rows.iter().map(line).collect();
        if network.link_count() > 0 {
            assert_eq!(
                labelled_links(&read(&ReadOptions::new(), &file).network),
                labelled_links(&network),
                "seed {seed}: {file:?}"
            );
        }
    }
}

#[test]
fn decimals_agree_with_floats() {
    let random = &mut Rng::with_seed(1);
    let mut floats = std::iter::repeat_with(|| f64::from_bits(random.u64(..)))
        .filter(|float| float.abs() < 1e308);
    for _ in 0..5000 {
        let (a, b) = (floats.next().unwrap(), floats.next().unwrap());
        let (x, y) = (Decimal::try_from(a).unwrap(), Decimal::try_from(b).unwrap());
        assert_eq!(Some(x.cmp(&y)), a.partial_cmp(&b));
        assert_eq!(x.to_string().parse(), Ok(a));
        assert_eq!(x.to_string().parse(), Ok(x));
    }
}

#[test]
fn damaged_files_give_a_network_or_one_line() {
    let table = "Title\nfrom;to;day;night\na;\"b\nc\";1,5;2\n#7;a;1.200;\n";
    let samples = [
        table,
        "3 2\n1 2 5 6\n2 3 1 1\n",
        LOG,
        K7,
        MESHVIEWER,
        NETJSON,
        GRAPHML,
        NODE_LINK,
    ];
    let network = read(&ReadOptions::new(), "a,b,1").network;
    for seed in 0..2000 {
        let random = &mut Rng::with_seed(seed);
        let mut file = random.choice(samples).unwrap().as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..=file.len());
            let end = file
                .len()
                .min(start + random.choice([0, 1, 8, 1000]).unwrap());
            let patch = if random.u8(..8) == 0 {
                vec![random.u8(..)]
            } else {
                awkward_text(random).into_bytes()
            };
            file.splice(start..end, patch);
        }
        let outcomes = [
            ReadOptions::new()
                .missing(Missing::Worst)
                .read_bytes("in", file.clone())
                .map(drop),
            tree_from_bytes("in", file.clone(), &network).map(drop),
            NodeTable::from_bytes("in", file).map(drop),
        ];
        for message in outcomes
            .into_iter()
            .filter_map(Result::err)
            .map(|error| error.to_string())
        {
            assert!(
                message.starts_with("in") && !message.contains(char::is_control),
                "seed {seed}: {message:?}"
            );
        }
    }
}
