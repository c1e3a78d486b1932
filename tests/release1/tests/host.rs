//! A program against `owatree`.

use std::sync::Arc;
use std::time::Duration;

use owatree::read::{
    self, DecimalMark, Directions, Measure, Missing, OneWay, RatioTable, ReadError, ReadOptions,
    Reading, Row, Table, TreeLink,
};
use owatree::{
    Baseline, BaselineKind, Bound, Capacity, Changes, Decimal, Device, Error, ErrorKind, Family,
    Figure, Format, LinkName, Method, MinGain, Mip, MipFormat, Network, NetworkBuilder,
    NetworkError, NumberError, Objective, Phases, Plan, Progress, Request, Route, Routes, Stats,
    Status, Step, Tree, Weights,
};
use owatree_core::Problem;
use owatree_firmware::wire;

type Outcome = Result<(), Box<dyn std::error::Error + Send + Sync>>;

fn network() -> Result<Network, NetworkError> {
    let mut builder: NetworkBuilder = Network::builder(["day", "night"])?;
    builder.node("gate")?;
    builder.gateway("gate")?.dead_cost(9);
    builder
        .link("gate", "barn", [1, 9])?
        .link("gate", "well", [4, 4])?;
    builder
        .link("barn", "well", [2, 3])?
        .link("well", "mill", [1_i64, 1])?;
    Ok(builder.build())
}

fn value(request: Request) -> owatree::Result<String> {
    let network = network().unwrap();
    let plan: Plan<'_> = request.solve(&network)?;
    assert_eq!(
        (plan.status(), plan.reason(), plan.gap()),
        (Status::Optimal, None, Some(0.0))
    );
    Ok(plan.tree().map(Tree::value).unwrap().to_string())
}

#[test]
fn a_network_and_its_numbers() -> Outcome {
    let network = network()?;
    assert_eq!(
        [
            network.node_count(),
            network.link_count(),
            network.scenarios().len()
        ],
        [4, 4, 2]
    );
    assert_eq!(
        (network.label(1), network.node("well"), network.ends()[0]),
        ("barn", Some(2), [0, 1])
    );
    assert_eq!(
        (network.row(0), network.link_at_row(2), network.gateways()),
        (1, Some(1), &[0][..])
    );
    assert_eq!(network.costs(0).last(), Some(network.cost(0, 1)));
    assert_eq!(
        (
            network.small_costs().map(|costs| costs[1]),
            network.dead_cost()
        ),
        (Some(9), Some(9.into()))
    );
    let limits = [
        Network::MAX_NODES,
        Network::MAX_LINKS,
        Network::MAX_SCENARIOS,
        Network::MAX_COSTS,
    ];
    assert!(limits.into_iter().all(|limit: usize| limit >= 256));
    assert_eq!(
        Network::builder([""; 0]).err(),
        Some(NetworkError::NoScenarios)
    );

    let number = Decimal::new(25, -1)?;
    assert_eq!(
        (number.mantissa(), number.exponent(), number.to_f64()),
        (25, -1, 2.5)
    );
    assert!(number == Decimal::try_from(2.5)? && !number.is_rounded() && number.to_i64().is_none());
    assert!(number > Decimal::ZERO && "x".parse::<Decimal>() == Err(NumberError::Malformed));
    let (mut figure, third) = (Figure::from(number), "1/3".parse::<Figure>()?);
    figure += &(&(&third * &3.into()) - &(&-&third / &third));
    assert_eq!(
        [&figure + &Figure::default(), 1_i64.into()]
            .into_iter()
            .sum::<Figure>()
            .to_f64(),
        5.5
    );

    let families = [
        Family::Clique,
        Family::Correlated,
        Family::Anticorrelated,
        Family::Geometric,
        Family::Ties,
    ];
    let mut csv = Vec::new();
    for family in families.into_iter().chain([Family::Sparse { links: 2 }]) {
        family.generate(3, 2, 1)?.write_csv(&mut csv)?;
    }
    assert_eq!(
        String::from_utf8(csv)?,
        include_str!("../stored/generated.txt")
    );
    Ok(())
}

#[test]
fn every_option_of_a_request() -> Outcome {
    let new = Request::new;
    let worst = || Request::default().weights(Weights::Worst(1));
    let rooted = || worst().root("gate");
    let phases = Phases::new().shaving(Some(Bound::Image));
    let subsets = [("day", 1), ("night", 1), ("day+night", 1)];
    let watched = worst()
        .cancel_on(Arc::default())
        .on_progress(|progress: &Progress| {
            assert!(
                progress
                    .value
                    .as_ref()
                    .is_none_or(|value| *value >= progress.bound)
            );
            assert!(progress.gap.is_none_or(|gap| gap >= 0.0) && !progress.elapsed.is_zero());
        });
    for (request, expected) in [
        (
            new().weights(Weights::Numbers(vec![1.into(), 2.into()])),
            "21",
        ),
        (new().weights(Weights::Mean).importance([3, 1]), "6.25"),
        (new().weights("hurwicz:0.5".parse()?), "7.5"),
        (new().weights(Weights::Leximax), "8"),
        (new().weights(Weights::Best).maximize(true), "14"),
        (new().capacity(Capacity::table(subsets)), "8"),
        (new().capacity(Capacity::masses(subsets)), "21"),
        (worst().regret(true).forest(true), "3"),
        (
            worst().require(LinkName::ends("gate", "barn").at_row(1)),
            "13",
        ),
        (worst().forbid(LinkName::row(3)), "14"),
        (
            rooted().objective(Objective::Paths).traffic("mill", 2),
            "21",
        ),
        (rooted().max_depth(2).max_children(2).leaf("barn"), "8"),
        (
            worst()
                .method(Method::Mip)
                .time_limit(Duration::from_secs(600)),
            "8",
        ),
        (
            worst().method(Method::BbImage).node_limit(1000).gap(0.0),
            "8",
        ),
        (worst().method(Method::BbLinear).phases(phases), "8"),
        (watched.method(Method::Auto).threads(2), "8"),
    ] {
        assert_eq!(value(request.clone())?, expected, "{request:?}");
    }
    let named = [
        Weights::Decreasing,
        Weights::Median,
        Weights::Trimmed(0),
        Weights::Hurwicz(1.into()),
    ];
    assert!(
        named
            .iter()
            .all(|weights| weights.to_string().parse().as_ref() == Ok(weights))
    );

    let error: Error = value(new().max_depth(2)).unwrap_err();
    assert!(error.kind() == ErrorKind::Input && error.kind() != ErrorKind::Failure);
    assert!(value(new().device("no such port").device_memory(1)).is_err());
    Ok(())
}

#[test]
fn a_plan_and_its_reports() -> Outcome {
    let network = network()?;
    let present = [1, 2, 4].map(LinkName::row);
    let request = Request::new().weights(Weights::Worst(1)).root("gate");
    let changing = request.clone().current(present.clone()).max_changes(1);
    let plan = changing
        .clone()
        .min_gain(MinGain::Percent(2.into()))
        .solve(&network)?;
    let tree: &Tree = plan.tree().unwrap();
    assert_eq!(
        (tree.links(), tree.totals(), tree.regrets()),
        (&[1, 2, 3][..], &[7.into(), 8.into()][..], None)
    );
    assert_eq!(
        (plan.bound(), plan.best_totals(), plan.breaks()),
        (Some(&8.into()), None, None)
    );
    assert!(
        plan.dead_links().is_empty() && plan.notes().is_empty() && plan.network().node_count() == 4
    );
    let stats: &Stats = plan.stats();
    assert!(
        stats.nodes < 1000 && !stats.elapsed.is_zero() && stats.count("device", "cycles").is_none()
    );

    let routes: &Routes = plan.routes().unwrap();
    let Route {
        parent,
        link,
        depth,
        children,
        backup,
        ..
    } = *routes.of(1);
    assert_eq!(
        (parent, link, depth, children, backup),
        (Some(2), Some(2), 2, 0, None)
    );
    assert_eq!(
        (
            routes.depth(),
            routes.iter().count(),
            routes.path_costs(1)[0].clone()
        ),
        (2, 4, 6.into())
    );
    assert_eq!(
        [routes.critical_links(), routes.critical_nodes()],
        [[3], [2]]
    );
    assert!(routes.without_backup().eq([2, 1, 3]));

    let Changes {
        new_links,
        kept,
        steps,
        ..
    } = plan.changes().unwrap();
    assert_eq!((new_links, kept), (&1, &false));
    assert!(matches!(
        &steps[..],
        [Step::Parent {
            node: 1,
            from: Some(_),
            to: Some((2, 2)),
            ..
        }]
    ));
    let unrooted = Request::new().current(present.clone()).solve(&network)?;
    let steps = &unrooted.changes().unwrap().steps;
    assert!(matches!(
        steps[..],
        [Step::Exchange {
            remove: Some(0),
            add: Some(2),
            ..
        }]
    ));
    assert!(
        changing
            .min_gain(MinGain::Amount(7.into()))
            .solve(&network)?
            .changes()
            .unwrap()
            .kept
    );
    assert_eq!(
        request
            .clone()
            .best(2)
            .solve(&network)?
            .alternatives()
            .len(),
        2
    );

    let scored = request.evaluate(&network, &present)?;
    let kinds: Vec<_> = scored.baselines().iter().map(Baseline::kind).collect();
    assert_eq!(
        kinds,
        [
            BaselineKind::Best,
            BaselineKind::MeanKruskal,
            BaselineKind::ShortestPaths
        ]
    );
    let current = &plan.baselines()[0];
    assert_eq!(
        (current.kind(), current.breaks(), current.tree().links()),
        (BaselineKind::Current, None, &[0, 1, 3][..])
    );
    assert!(!current.name().is_empty() && plan.save("plan.unknown").is_err());

    let (mut out, program): (_, Mip<'_>) = (Vec::new(), request.export(&network)?);
    for format in [
        Format::Text,
        Format::Json,
        Format::Csv,
        Format::Dot,
        Format::Svg,
        Format::Html,
    ] {
        plan.write(format, &mut out)?;
    }
    program.write(MipFormat::Lp, &mut out)?;
    program.write(MipFormat::Mps, &mut out)?;
    assert!(out.ends_with(b"ENDATA\n"));
    Ok(())
}

#[test]
fn every_option_for_reading() -> Outcome {
    let table = Table::from_bytes("curve", "lqi,ratio\n0,0\n100,1\n")?;
    let row: &Row = &table.rows()[2];
    assert_eq!(
        (
            row.line,
            row.cell(0),
            row.cells.len(),
            table.number(row, 1)?
        ),
        (3, "100", 2, 1.into())
    );
    let error: ReadError = table.error(row, "too good");
    assert_eq!((error.file(), error.line()), (Some("curve"), Some(3)));
    assert_eq!(
        RatioTable::from_table(&table)?,
        RatioTable::new([(0.0, 0.0), (100.0, 1.0)])?
    );

    let options = (ReadOptions::new().encoding("utf-8")?.header(true))
        .decimal_mark(DecimalMark::Comma)
        .scenario_column("shift")
        .value_column("x")
        .measure(Measure::Lqi)
        .ratio_table(RatioTable::from_table(&table)?)
        .directions(Directions::Worst)
        .one_way(OneWay::Mirror)
        .missing(Missing::Dead)
        .scenarios(["day"])
        .exclude(["c"])
        .dead_cost(1000)
        .max_cost(900);
    let log = "u;v;shift;x\na;b;day;50,0\na;c;night;1\n";
    let Reading { network, notes, .. } = options.read_bytes("log", log)?;
    assert_eq!(
        (network.link_count(), network.cost(0, 0), notes.is_empty()),
        (1, 256.into(), false)
    );
    assert!(
        ReadOptions::default()
            .hours(4)
            .link_types(["wifi"])
            .read_files(&["no such file"])
            .is_err()
    );

    let links = read::tree_from_bytes("tree", "a,b\n", &network)?;
    assert!(matches!(
        links[..],
        [TreeLink {
            line: 1,
            ends: Some(_),
            row: None,
            ..
        }]
    ));
    assert!(Table::open("no such file").is_err() && read::tree("no such file", &network).is_err());
    Ok(())
}

#[test]
fn link_qualities_can_be_maximised() -> Outcome {
    let network = ReadOptions::new()
        .read_bytes("in", "u,v,pdr\na,b,0.5\na,b,0.75")?
        .network;
    let plan = Request::new().maximize(true).solve(&network)?;
    assert_eq!(plan.tree().unwrap().value().to_f64(), 0.75);
    Ok(())
}

/// Compiled and never run. `exchanges.rs` holds the other end to its bytes.
const _: fn(&Problem<'_>) -> owatree::Result<Vec<i64>> = |problem| {
    let _: fn() -> std::process::ExitCode = owatree::cli::main;
    let mut device = Device::open("port")?;
    let _: wire::Info = device.info()?;
    device.load(problem)?;
    device.load_without_costs(problem)?;
    device.load_table(wire::Table::Current, &[0])?;
    device.solve(&[wire::Setting::Regret])?;
    device.route(&[])?;
    device.report(0, &[])?;
    let _: [wire::Progress; 3] = [device.status()?, device.cancel()?, device.wait()?];
    device.close()?;
    device.read(wire::Output::Costs)
};
