//! Files that would pass for another network. Each is refused, and the advice leads to the right one.

use owatree::read::{Directions, Layout, Measure, Missing, OneWay, ReadOptions};

use crate::{assert_noted, assert_refused, links_with, read};

fn costs() -> ReadOptions {
    ReadOptions::new().maximize(false)
}

/// Each case is a file, the words of its refusal, the options that those advise, and the links.
#[track_caller]
fn assert_settled<const N: usize>(cases: [(&str, &str, ReadOptions, &str); N]) {
    for (file, advice, options, expected) in cases {
        assert_refused(&costs(), file, advice);
        assert_eq!(links_with(&options, file), expected, "{file}");
    }
}

#[test]
fn ends_that_do_not_look_like_nodes_must_be_named() {
    let ends = |source, target| costs().source(source).target(target);
    assert_settled([
        (
            "branch,i,j,r\n1,1,2,5\n2,2,3,7\n3,2,4,6\n4,4,5,9",
            "--source",
            ends("i", "J"),
            "1,2,5 2,3,7 2,4,6 4,5,9",
        ),
        (
            "0,a,b,3\n1,b,c,4\n2,a,c,5\n3,c,d,1",
            "--source",
            ends("2", "3"),
            "a,b,3 b,c,4 a,c,5 c,d,1",
        ),
        (
            "kind,a,b,km\nroad,x,y,3\nroad,y,z,4\nrail,x,z,5",
            "--source",
            ends("a", "b"),
            "x,y,3 y,z,4 x,z,5",
        ),
        (
            "built,a,b,km\n2020-01-02,x,y,3\n2021-01-02,z,y,4",
            "times",
            ends("a", "b"),
            "x,y,3 z,y,4",
        ),
        (
            r#"[{"i": "x", "j": "y", "km": 3}]"#,
            "--source",
            ends("i", "j"),
            "x,y,3",
        ),
        (
            "0.5 1.5 2\n2.5 3.5 1\n4.5 5.5 3",
            "fractions",
            costs().layout(Layout::Links),
            "0.5,1.5,2 2.5,3.5,1 4.5,5.5,3",
        ),
    ]);
    assert_refused(&costs(), "mast 0 0\nbarn 3 4\nwell 5 16", "--layout points");
    assert_refused(
        &ends("a", "x"),
        "a,b,km\nx,y,3",
        "one of \"a\", \"b\", \"km\"",
    );
    assert_refused(&costs().source("a"), "a,b,km\nx,y,3", "two different");
    assert_eq!(
        links_with(&costs().source("via"), "source,via,target,km\np,x,y,3"),
        "x,y,3"
    );
}

#[test]
fn plain_tables_stay_easy() {
    let rows = |row: fn(u32) -> String| (1..8).map(row).collect::<String>();
    for file in [
        "source,target,day,night\na,b,1,1\nb,c,2,1\na,c,3,1\n".to_owned(),
        "source,target,p\na,b,0.25\nb,a,0.5\nb,c,0.75\nc,b,0.125\n".to_owned(),
        rows(|at| format!("hub,leaf{at},{at},{}\n", 9 - at)),
        rows(|at| format!("{at},{},{},7\n", at + 1, at % 3 + 9)),
    ] {
        let body = file.lines().filter(|line| !line.starts_with("source"));
        assert_eq!(
            links_with(&costs(), &file),
            body.collect::<Vec<_>>().join(" ")
        );
    }
}

#[test]
fn a_column_that_looks_like_no_cost_must_be_chosen() {
    let only = |name| costs().scenarios([name]);
    assert_settled([
        (
            "u,v,km,pipe\na,b,9,7\nb,c,4,8\nc,d,6,9\na,d,2,10",
            "--scenarios km,",
            only("km"),
            "a,b,9 b,c,4 c,d,6 a,d,2",
        ),
        (
            "tag,u,v,x\n11,a,b,9\n15,b,c,4\n17,c,d,6\n30,a,d,2",
            "--scenarios x,",
            only("x"),
            "a,b,9 b,c,4 c,d,6 a,d,2",
        ),
        (
            "u,v,weight,day\na,b,1,0.5\nb,c,1,0.25",
            "is 1 throughout",
            only("day"),
            "a,b,0.5 b,c,0.25",
        ),
    ]);
}

#[test]
fn a_line_above_the_table_is_no_lost_link_or_count() {
    assert_refused(
        &costs(),
        "a,b,km\nwest,east,far\nx,y,1\ny,z,2",
        "line 1: this looks like a link or a header",
    );
    assert_eq!(links_with(&costs(), "Nodes: 3\n1 2 5"), "1,2,5 3,3,0");
    assert_refused(&costs(), "Nodes: 2\n1 2 5\n2 3 4", "do not fit");
}

#[test]
fn figures_for_each_direction_are_arcs_or_measurements() {
    let arcs = "a b 1\nb a 9\nb c 2\nc b 2\na c 4\nc a 6";
    let both_ways: String = (0..12)
        .map(|at| format!("{},{},{at}\n", at / 2 + at % 2, at / 2 + 1 - at % 2))
        .collect();
    assert_refused(&costs(), format!("from,to,time\n{both_ways}"), "--directed");
    assert_settled([
        (
            arcs,
            "--directions",
            costs().directions(Directions::Mean),
            "a,b,5 a,c,5 b,c,2",
        ),
        (
            arcs,
            "--layout links",
            costs().layout(Layout::Links),
            "a,b,1 b,a,9 b,c,2 c,b,2 a,c,4 c,a,6",
        ),
        (
            "a b 1\nb a 0.5\nb c 0.5\nc b 0.5",
            "--measure ratio",
            costs().measure(Measure::Ratio),
            "a,b,256 b,c,512",
        ),
        (
            "a b -60\nb a -60\nb c -70\nc b -70",
            "--measure rssi",
            costs().measure(Measure::Rssi),
            "a,b,128 b,c,128",
        ),
        (
            r#"{"directed": true, "links": [{"source": "a", "target": "b", "w": 2}, {"source": "b", "target": "a", "w": 4}]}"#,
            "--directions",
            costs().directions(Directions::Worst),
            "a,b,4",
        ),
    ]);
}

#[test]
fn a_link_heard_one_way_is_a_last_resort_among_links_heard_both_ways() {
    let file = "u,v,pdr\ng,a,1\ng,b,1\nb,g,0.5\na,b,1\nb,a,0.5\n";
    assert_eq!(links_with(&costs(), file), "a,b,256 a,g,2047 b,g,256");
    assert_eq!(
        links_with(&costs().one_way(OneWay::Mirror), file),
        "a,b,256 a,g,128 b,g,256"
    );
    // Nothing shows that this node ever sends.
    assert_eq!(
        links_with(&costs(), file.replace("g,a,1", "g,c,1")),
        "a,b,256 b,g,256 c,g,128"
    );
}

#[test]
fn marks_for_none_are_missing_values() {
    let drop = || costs().missing(Missing::Drop);
    assert_settled([
        ("u,v,rssi\na,b,-60\nb,c,0", "--missing", drop(), "a,b,128"),
        (
            "time,u,v,rssi\n1,a,b,-60\n2,a,b,127",
            "--missing",
            drop(),
            "a,b,128",
        ),
        ("u,v,pdr\na,b,1\nb,c,-1", "--missing", drop(), "a,b,128"),
        (
            "u,v,etx\na,b,1.5\nb,c,0\na,c,2",
            "--missing",
            drop(),
            "a,b,1.5 a,c,2",
        ),
        (
            "u,v,etx\na,b,128\nb,c,65535\na,c,INFINITE\nc,a,256",
            "--missing",
            drop(),
            "a,b,128 c,a,256",
        ),
        ("0 4 -1\n4 0 3\n-1 3 0", "--missing", drop(), "1,2,4 2,3,3"),
        (
            "0 4 -1\n4 0 3\n-1 3 0",
            "--measure cost",
            costs().measure(Measure::Cost),
            "1,2,4 1,3,-1 2,3,3",
        ),
    ]);
    assert_eq!(
        links_with(&costs(), "time,u,v,etx\n1,a,b,128\n1,b,c,65535\n2,a,b,128"),
        "a,b,128"
    );
    let broadcast = read(&costs(), "from,to,rssi\n7,4294967295,-50\n7,8,-60");
    assert_eq!(broadcast.network.node_count(), 2);
    assert_noted(&broadcast, "broadcast");
}

#[test]
fn packets_count_singly_and_ratios_by_their_transmissions() {
    let packets = "src,dst,seq,received\na,b,1,True\na,b,2,False\na,b,3,true\na,b,4,FALSE";
    for file in [packets, "src,dst,received\na,b,1\na,b,0"] {
        assert_eq!(links_with(&costs(), file), "a,b,512");
    }
    let rows = "datetime,src,dst,channel,pdr,tx_count\n2020-01-01,a,b,,1,90\n2020-01-02,a,b,,0,10";
    assert_eq!(links_with(&costs(), format!("{{}}\n{rows}")), "a,b,158");
    assert_eq!(links_with(&costs(), rows.replace(",,", ",11,")), "a,b,158");
}

#[test]
fn what_a_file_states_is_honoured_or_refused() {
    let graph = |nodes: &str, links: &[(&str, &str, &str)]| {
        let link =
            |(a, b, rest): &_| format!(r#"{{"source": "{a}", "target": "{b}", "cost": {rest}}}"#);
        let links: Vec<_> = links.iter().map(link).collect();
        format!(
            r#"{{"type": "NetworkGraph", "metric": "etx", "nodes": [{nodes}], "links": [{}]}}"#,
            links.join(",")
        )
    };
    let links = [
        ("a2", "b", "1.5"),
        ("a", "c", r#"1, "properties": {"status": "down"}"#),
        ("b", "c", "2"),
        ("c", "d", "4194304"),
    ];
    let file = graph(
        r#"{"id": "a2"}, {"id": "a", "local_addresses": ["a2"]}"#,
        &links,
    );
    assert_eq!(links_with(&costs(), &file), "a,b,1.5 b,c,2");
    assert_eq!(read(&costs(), &file).network.node("a2"), Some(0));
    let stacks = [graph("", &[("a", "b", "1")]), graph("", &[("x", "y", "1")])].join(",");
    assert_refused(
        &costs(),
        format!(r#"{{"type": "NetworkCollection", "collection": [{stacks}]}}"#),
        "shares no node",
    );
    assert_refused(
        &costs(),
        "SECTION Graph\nE 1 2 1\nEND\nSECTION MaximumDegrees\nMD 1\nEND",
        "--max-degree",
    );
    assert_refused(
        &costs(),
        r#"{"nodes": [{"id": 1}, {"id": "1"}], "links": [{"source": 1, "target": "1", "w": 2}]}"#,
        "two nodes",
    );
    let trace = "{\"node_count\": 3, \"channels\": [11, 12]}\ndatetime,src,dst,channel,pdr\n2020-01-01,0,2,11,1";
    let trace = read(&costs(), trace);
    assert!(trace.network.dropped_nodes().eq(["1"]));
    assert_noted(&trace, "no scenario: 12");
}

#[test]
fn a_format_without_a_reader_is_named() {
    for (file, name) in [
        ("Creator \"yFiles\"\ngraph\n[", "GML"),
        ("% roads\n*Vertices 3\n*Edges\n1 2 5", "Pajek"),
        (
            "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 5",
            "Matrix Market",
        ),
        ("strict digraph roads {\na -> b\n}", "DOT"),
        ("<?xml version=\"1.0\"?><gexf></gexf>", "GEXF"),
        (
            r#"{"type": "FeatureCollection", "features": []}"#,
            "GeoJSON",
        ),
        (
            r#"{"source": {"0": "a"}, "target": {"0": "b"}, "w": {"0": 1}}"#,
            "orient=\"records\"",
        ),
    ] {
        assert_refused(&costs(), file, name);
    }
    assert_eq!(links_with(&costs(), "graph b {'w': 2}"), "graph,b,2");
}

#[test]
fn ids_and_ports_are_neither_ends_nor_costs() {
    let ports = "site_a,port_a,site_b,port_b,km\nA,e0,B,e1,5\nB,e0,C,e1,4\nC,e0,A,e1,9";
    assert_refused(
        &costs(),
        ports,
        "column 1 (\"site_a\") and column 3 (\"site_b\") make a better",
    );
    let rows = |row: fn(u32) -> String| (1..40).map(row).collect::<String>();
    assert_refused(
        &costs(),
        rows(|at| format!("{at} {} {}\n", at * 37 % 53, at % 9)),
        "--layout points",
    );
    for header in ["u,v,km,segment", "segment,km,u,v"] {
        let shuffled = rows(|at| format!("{0},{1},{1}5,{0}\n", at * 7 % 39, at + 100));
        assert_refused(&costs(), format!("{header}\n{shuffled}"), "--scenarios km,");
    }
    assert_eq!(
        links_with(&costs(), "12345678 23456789 1\n12345678 9 7"),
        "12345678,23456789,1 12345678,9,7"
    );
    assert_refused(
        &costs(),
        "gw a\nb c 3\nb a 4",
        "line 1: this looks like a link",
    );
}

#[test]
fn a_link_that_is_out_of_service_is_left_out_and_keeps_its_row() {
    for [name, up, down] in [
        ["status", "up", "DOWN"],
        ["in_service", "True", "False"],
        ["status", "1", "0"],
    ] {
        let file = format!("u,v,km,{name}\na,b,1,{down}\na,c,2,{up}\nb,c,3,{up}");
        assert_eq!(links_with(&costs(), &file), "a,c,2 b,c,3");
        assert_eq!(read(&costs(), &file).network.row(0), 2);
    }
}
