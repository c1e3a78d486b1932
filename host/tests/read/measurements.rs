//! Logs, K7 traces and snapshots. The expected costs are 128 / q, worked out by hand.

use std::path::{Path, PathBuf};

use owatree::read::{Directions, Measure, Missing, OneWay, RatioTable, ReadOptions, Trace};

use crate::{assert_noted, assert_refused, links, links_with, read, to_csv};

pub(crate) const LOG: &str = "source,target,scenario,value
a,b,day,1
a,b,Day,0.6
b,a,day,0.5
a,b,night,0.5
b,c,day,1
c,b,day,1
";

pub(crate) const K7: &str = r#"{"location": "shed", "channels": [11, 12], "start_date": "2020-01-01 03:00:00"}
datetime,src,dst,channel,mean_rssi,pdr,tx_count
2020-01-01T05:00:00Z,1,3,11.0,-79,1.0,100
2020-01-01 03:00:00.0,1,2,11,-90,1.0,100
2020-01-01 03:00:01.0,2,1,11,-79,1.0,100
2020-01-01 03:00:02.0,1,2,12,-79,0.4,100
2020-01-01 03:00:02.0,1,2,12,-79,0.6,100
2020-01-01 03:00:03.0,2,1,12,,0,100
2020-01-01 03:00:04.0,2,,12,-60,1,100
"#;

pub(crate) const MESHVIEWER: &str = r#"{"nodes": [
  {"node_id": "a", "is_online": true, "is_gateway": true}, {"node_id": "b", "is_online": true},
  {"node_id": "off", "is_online": false}],
 "links": [
  {"type": "wifi", "source": "a", "target": "b", "source_tq": 1, "target_tq": 0.25},
  {"type": "wifi", "source": "b", "target": "a", "source_tq": 0.8, "target_tq": 0.5},
  {"type": "vpn", "source": "b", "target": "c", "source_tq": 0, "target_tq": 0.5},
  {"type": "wifi", "source": "a", "target": "off", "source_tq": 1, "target_tq": 1}]}"#;

pub(crate) const NETJSON: &str = r#"{"type": "NetworkGraph", "version": null, "metric": null,
 "nodes": [{"id": "a"}, {"id": "b"}],
 "links": [{"source": "a", "target": "b", "cost": 1}, {"source": "b", "target": "a", "cost": 2},
           {"source": "b", "target": "c", "cost": 1.123046875}, {"source": "c", "target": "d", "cost": 4096}]}"#;

#[test]
fn ratios_are_averaged_and_then_inverted() {
    let new = ReadOptions::new;
    for (options, expected) in [
        (new(), "a,b,320,512 b,c,128,2048"),
        (
            new().directions(Directions::Mean),
            "a,b,197,256 b,c,128,2048",
        ),
        (
            new().directions(Directions::Worst),
            "a,b,256,256 b,c,128,2048",
        ),
        (
            new().directions(Directions::Best),
            "a,b,160,256 b,c,128,2048",
        ),
        (
            new().one_way(OneWay::Dead).dead_cost(1000),
            "a,b,320,1000 b,c,128,1000",
        ),
        (
            new().one_way(OneWay::Missing).missing(Missing::Worst),
            "a,b,320,320 b,c,128,128",
        ),
        (new().missing(Missing::Drop), "a,b,320,512"),
        (new().max_cost(300), "b,c,128,2048"),
        (new().scenarios(["night"]), "a,b,512"),
        (new().measure(Measure::Cost), "a,b,0.65,0.5 b,c,1,16"),
    ] {
        assert_eq!(links_with(&options, LOG), expected, "{options:?}");
    }
    assert_noted(
        &read(&new(), LOG),
        "set 1 missing cost to the dead cost, 2048",
    );
    assert_noted(
        &read(&new().max_cost(300), LOG),
        "left out 1 node without a usable link: \"a\"",
    );
    assert_refused(
        &new().missing(Missing::Error),
        LOG,
        "\"b\" to \"c\" was not measured in \"night\"",
    );
}

#[test]
fn a_half_rounds_up() {
    // 128 / (0.64 * 0.64) is 312.5.
    assert_eq!(links("u,v,scenario,pdr\na,b,x,0.64"), "a,b,313");
}

#[test]
fn the_measure_comes_from_the_name_or_the_range() {
    assert_eq!(links("u,v,scenario,value\na,b,x,-94\nb,a,x,-60"), "a,b,312");
    assert_eq!(links("u,v,scenario,pdr\na,b,x,50%"), "a,b,512");
    assert_eq!(
        links("u,v,scenario,value\na,b,x,9007199254740993"),
        "a,b,9007199254740993"
    );
    assert_eq!(links(format!("{LOG}Total,,,4.6")), links(LOG));
    let lqi = "u,v,shift,lqi\na,b,x,150";
    let options = ReadOptions::new().scenario_column("shift");
    assert_refused(&options, lqi, "--ratio-table");
    let table = RatioTable::new([(200.0, 1.0), (100.0, 0.0)]).unwrap();
    assert_eq!(links_with(&options.ratio_table(table), lqi), "a,b,512");
    assert_refused(
        &ReadOptions::new(),
        "u,v,scenario,pdr\na,b,x,85",
        "line 2: column 4 (\"pdr\"): 85 is not a delivery ratio",
    );
    assert_refused(
        &ReadOptions::new(),
        "u,v,scenario,value\na,b,x,0.5\na,b,x,0.7\na,b,x,90",
        "most of",
    );
    assert_noted(
        &read(&ReadOptions::new(), "u,v,pdr\na,b,0.5"),
        "as they are",
    );
}

#[test]
fn an_absent_k7_row_counts_as_nothing_heard() {
    // Node 1 sends twice on channel 11, and each of 2 and 3 hears one burst. Node 3 never sends.
    assert_eq!(links(K7), "1,2,256,2048 1,3,512,2048");
    assert_eq!(
        links_with(
            &ReadOptions::new().scenarios(["11"]).measure(Measure::Rssi),
            K7
        ),
        "1,2,298 1,3,512"
    );
    let by_time = read(&ReadOptions::new().hours(4), K7).network;
    assert_eq!(
        to_csv(&by_time),
        "source,target,00-04h,04-08h\n1,2,341,2048\n1,3,2048,128\n"
    );
}

#[test]
fn a_k7_trace_may_lack_channels_and_one_direction() {
    let trace = "{}\ndatetime,src,dst,channel,pdr
2020-01-01T00:00:00,1,2,,1
2020-01-01T00:00:00,1,3,,1
2020-01-01T01:00:00,1,2,,1
2020-01-01T01:00:00,2,3,,1";
    assert_eq!(links(trace), "1,2,128 1,3,128 2,3,128");
    assert_noted(
        &read(&ReadOptions::new(), trace),
        "a report on its own link",
    );
    let bursts = ReadOptions::new().trace(Trace::Bursts);
    assert_eq!(links_with(&bursts, trace), "1,2,128 1,3,512 2,3,128");
    let reports = ReadOptions::new().trace(Trace::Reports).scenarios(["11"]);
    assert_eq!(links_with(&reports, K7), "1,2,128 1,3,128");
}

#[test]
fn channels_that_take_turns_make_no_extra_bursts() {
    let mut trace = "datetime,src,dst,channel,pdr\n".to_owned();
    for row in 0..16 {
        let (target, channel) = (2 + row / 2 % 2, 11 + row % 2);
        trace += &format!("2020-01-01T{row:02}:00:00,1,{target},{channel},1\n");
    }
    assert_eq!(links(trace), "1,2,128,128 1,3,128,128");
}

#[test]
fn meshviewer_keeps_the_best_radio_and_the_online_nodes() {
    let reading = read(&ReadOptions::new(), MESHVIEWER);
    assert_eq!(links(MESHVIEWER), "a,b,320 b,c,512");
    assert_eq!(
        reading.network.gateways(),
        [reading.network.node("a").unwrap()]
    );
    assert_noted(&reading, "1 link to an offline node");
    assert_eq!(
        links_with(&ReadOptions::new().link_types(["wifi"]), MESHVIEWER),
        "a,b,320"
    );
    assert_refused(
        &ReadOptions::new().link_types(["wlan"]),
        MESHVIEWER,
        "there are \"vpn\", \"wifi\"",
    );
}

#[test]
fn each_snapshot_is_a_scenario() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path
    };
    let monday = write("monday.json", NETJSON);
    let tuesday = write(
        "tuesday.json",
        &NETJSON.replace("\"cost\": 2", "\"cost\": 4096"),
    );
    let network = ReadOptions::new()
        .read_files(&[&monday, &tuesday])
        .unwrap()
        .network;
    assert_eq!(
        to_csv(&network),
        "source,target,monday,tuesday\na,b,1.5,4096\nb,c,1.123046875,1.123046875\n"
    );
    let mixed = ReadOptions::new()
        .read_files(&[monday, write("log.csv", LOG)])
        .unwrap_err();
    assert!(
        mixed
            .to_string()
            .contains("the file before it is a NetJSON snapshot"),
        "{mixed}"
    );
}

/// The fixtures, and the public data if that lies beside the checkout.
fn mesh_data() -> impl Iterator<Item = PathBuf> {
    let host = Path::new(env!("CARGO_MANIFEST_DIR"));
    let public = host.join("../../shared/data/mesh");
    [host.join("../tests/fixtures/mesh")]
        .into_iter()
        .chain(public.is_dir().then_some(public))
}

#[test]
fn a_trace_gives_the_costs_that_others_derived() {
    let options = ReadOptions::new().exclude(["7"]).max_cost(512);
    let grenoble = options.clone().exclude(["7", "35"]);
    let cases = [
        vec![("small.k7", options, "small-channels.csv")],
        vec![
            (
                "grenoble.k7.gz",
                grenoble.clone(),
                "grenoble-channels16.csv",
            ),
            (
                "grenoble.k7.gz",
                grenoble.hours(4),
                "grenoble-timeofday6.csv",
            ),
        ],
    ];
    for (mesh, cases) in mesh_data().zip(cases) {
        for (trace, options, derived) in cases {
            let trace = std::fs::read(mesh.join("raw").join(trace)).unwrap();
            assert_eq!(
                links_with(&options, &trace),
                links(std::fs::read(mesh.join(derived)).unwrap())
            );
        }
    }
}

#[test]
fn each_raw_file_goes_to_a_plan() {
    for file in mesh_data().flat_map(|mesh| std::fs::read_dir(mesh.join("raw")).unwrap()) {
        let network = ReadOptions::new()
            .read_files(&[file.unwrap().path()])
            .unwrap()
            .network;
        let plan = owatree::Request::new()
            .forest(true)
            .solve(&network)
            .unwrap();
        assert_eq!(plan.status(), owatree::Status::Optimal);
    }
}
