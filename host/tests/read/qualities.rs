//! Link qualities, of which more is better, in every format that can hold them.

use owatree::Request;
use owatree::read::{Measure, Missing, RatioTable, ReadOptions};

use crate::measurements::{K7, MESHVIEWER};
use crate::{assert_refused, links, links_with, read, to_csv};

fn costs() -> ReadOptions {
    ReadOptions::new().maximize(false)
}

fn gains() -> ReadOptions {
    ReadOptions::new().maximize(true)
}

fn netjson(protocol: &str, metric: &str, [one, other]: [&str; 2]) -> String {
    format!(
        r#"{{"type": "NetworkGraph", "protocol": "{protocol}", "metric": "{metric}", "links": [
        {{"source": "a", "target": "b", "cost": {one}}}, {{"source": "b", "target": "c", "cost": {other}}}]}}"#
    )
}

#[test]
fn a_quality_becomes_a_cost_in_every_format() {
    for file in [
        "from,to,meanPDR\na,b,1\nb,a,0.5",
        "from,to,PRR (%)\na,b,100\nb,a,50%",
        "from,to,tq\na,b,1\nb,a,0.5",
        "from,to,rssi_dbm\na,b,-60\nb,a,-93.6087",
        "a b {'pdr': 1}\nb a {'pdr': 0.5}",
        r#"[{"src": "a", "dst": "b", "pdr": 1}, {"src": "b", "dst": "a", "pdr": 0.5}]"#,
        r#"{"links": [{"source": "a", "target": "b", "pdr": 1}, {"source": "b", "target": "a", "pdr": 0.5}]}"#,
        "ts,src,dst,rssi,pdr\n1700000000,a,b,-50,1\n1700000001,b,a,-50,0.4\n1700000002,b,a,-50,0.6",
    ] {
        assert_eq!(links_with(&costs(), file), "a,b,256", "{file}");
    }
    assert_eq!(
        links_with(
            &costs().missing(Missing::Dead),
            "u,v,pdr_day,pdr_night\na,b,1,\nb,c,1,1"
        ),
        "a,b,128,2048 b,c,128,128"
    );
    let table = RatioTable::new([(0.0, 0.0), (10.0, 1.0)]).unwrap();
    assert_eq!(
        links_with(&costs().ratio_table(table), "u,v,snr\na,b,5"),
        "a,b,512"
    );
}

#[test]
fn costs_that_look_like_qualities_stay_costs() {
    for name in ["pdr_cost", "signal loss", "inequality", "updraft"] {
        assert_eq!(
            links_with(&costs(), format!("u,v,{name}\na,b,0.5")),
            "a,b,0.5"
        );
    }
    assert_eq!(links("u,v,scenario,loss\na,b,x,0.1"), "a,b,0.1");
    let converted = to_csv(&read(&costs(), "u,v,pdr\nb,a,0.5\nb,c,1").network);
    assert_eq!(links_with(&costs(), converted), "a,b,512 b,c,128");
}

#[test]
fn a_quality_without_a_scale_is_refused() {
    for (file, option) in [
        ("u,v,pdr,delay\na,b,1,5", "--scenarios"),
        ("u,v,pdr\na,b,1\nb,c,", "--missing"),
        ("u,v,tq\na,b,255", "--ratio-table"),
        ("source,target,lqi\na,b,200", "--ratio-table"),
        ("u,v,bandwidth\na,b,54", "--maximize"),
        ("u,v,channel,snr\na,b,11,4", "--measure cost"),
        ("u,v,pdr\na,b,85", "--measure"),
        ("timestamp,u,v,rssi,delay\n1,a,b,-60,4", "--value-column"),
    ] {
        assert_refused(&costs(), file, option);
    }
    assert_eq!(
        links_with(&costs().measure(Measure::Cost), "u,v,pdr,delay\na,b,1,5"),
        "a,b,1,5"
    );
}

#[test]
fn a_table_read_for_no_stated_purpose_can_only_be_maximised() {
    let network = read(&ReadOptions::new(), "u,v,pdr\na,b,0.5").network;
    let plan = Request::new().maximize(true).solve(&network).unwrap();
    assert_eq!(plan.value().unwrap().to_string(), "0.5");
    let error = Request::new().solve(&network).unwrap_err();
    assert!(error.to_string().contains("ReadOptions::maximize"));
}

#[test]
fn as_a_gain_an_unmeasured_link_is_never_the_best() {
    assert_eq!(links_with(&gains(), K7), "1,2,0.75,0 1,3,0.5,0");
    assert_eq!(links_with(&gains(), MESHVIEWER), "a,b,0.65 b,c,0.5");
    let log = "u,v,scenario,value\na,b,x,5\na,b,y,7\nb,c,x,9";
    assert_refused(&gains(), log, "--missing");
    assert_eq!(
        links_with(&gains().missing(Missing::Worst), "u,v,x,y,z\na,b,1,2,NaN"),
        "a,b,1,2,1"
    );
}

#[test]
fn times_make_a_log_only_of_what_is_measured() {
    assert_eq!(
        links("date,u,v,cost\n2024-01-01,a,b,1\n2024-01-02,a,b,3"),
        "a,b,2"
    );
    assert_eq!(links("time,u,v,cost\n1700000000,b,a,1"), "b,a,1");
    assert_eq!(links("u,v,time,cost\na,b,4,1\na,b,2,3"), "a,b,4,1 a,b,2,3");
}

#[test]
fn netjson_s_metric_says_what_its_costs_are() {
    for (protocol, metric, written, expected) in [
        ("olsr", "ETX", ["1", "4096"], "a,b,1"),
        ("olsr", "ETX", ["1024", "4096"], "a,b,1024 b,c,4096"),
        ("olsr", "ETX", ["1024", "4194304"], "a,b,1024"),
        ("olsrv2", "ff_dat_metric", ["2", "4096"], "a,b,2 b,c,4096"),
        ("batman-adv", "TQ", ["1", "1.25"], "a,b,1 b,c,1.25"),
        ("batman-adv", "TQ", ["1", "0.5"], "a,b,128 b,c,512"),
    ] {
        assert_eq!(links(netjson(protocol, metric, written)), expected);
    }
    for (protocol, metric) in [("BMX6", "none"), ("batman-adv", "TQ"), ("static", "txRate")] {
        let file = netjson(protocol, metric, ["255", "10"]);
        assert_refused(&costs(), &file, "--maximize");
        assert_eq!(links_with(&gains(), &file), "a,b,255 b,c,10");
    }
}

#[test]
fn meshviewer_s_steps_tell_babel_from_batman() {
    let snapshot = |qualities: [&str; 2]| {
        let link = |(quality, target)| {
            format!(
                r#"{{"source": "a", "target": "{target}", "source_tq": {quality}, "target_tq": 0}}"#
            )
        };
        let links: Vec<_> = qualities.into_iter().zip(["b", "c"]).map(link).collect();
        format!(r#"{{"links": [{}]}}"#, links.join(","))
    };
    assert_eq!(
        links(snapshot(["0.9960937", "0.99853516"])),
        "a,b,256 a,c,96"
    );
    assert_eq!(
        links(snapshot(["0.9960784", "0.49803922"])),
        "a,b,129 a,c,516"
    );
    assert_refused(
        &costs(),
        snapshot(["0.9960937", "0.49803922"]),
        "--measure babel",
    );
}
