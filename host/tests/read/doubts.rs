//! Files that two readings nearly fit.

use owatree::read::{Directions, Layout, Measure, ReadOptions};

use crate::{assert_refused, links, links_with};

fn costs() -> ReadOptions {
    ReadOptions::new().maximize(false)
}

#[test]
fn each_is_read_as_it_was_meant() {
    for (file, expected) in [
        // Dates of building, with one parallel link.
        (
            "u,v,miles,date\na,b,0.5,2020-01-02\na,b,0.7,2021-03-04\nb,c,1,2021-03-05",
            "a,b,0.5 a,b,0.7 b,c,1",
        ),
        ("u,v,PDR (%)\na,b,1\nb,a,0.5", "a,b,256"),
        ("u,v,uptime\na,b,1\nb,a,0.5", "a,b,256"),
        ("u,v,channel,per\na,b,1,0.25", "a,b,1,0.25"),
        ("u,v,signal_cable_m,bandwidth_usd\na,b,3,4", "a,b,3,4"),
        ("pdr,a,b,c\na,,1,0.5\nb,1,,\nc,0.5,,", "a,b,128 a,c,512"),
        ("5,3,9\n0,1,2\n1,0,4\n2,4,0", "5,3,1 5,9,2 3,9,4"),
        ("4,3\n0,1,0\n3,0,2\n2,0,0", "0,1,0 3,0,2 2,0,0"),
        (
            r#"[["a", "b", 0, {"day": 3}], ["a", "b", 1, {"day": 2}]]"#,
            "a,b,3 a,b,2",
        ),
        (
            r#"{"src": "a", "dst": "b", "metrics": {"pdr": 0.5}}"#,
            "a,b,512",
        ),
        (
            "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION: 1 2\n3",
            "1,2,1 1,3,2 2,3,3",
        ),
    ] {
        assert_eq!(links_with(&costs(), file), expected, "{file}");
    }
}

#[test]
fn a_refusal_names_an_option_that_settles_it() {
    let layout = |layout| costs().layout(layout);
    let as_costs = || costs().measure(Measure::Cost);
    let typed = r#"<graphml><key id="d" for="edge" attr.name="day" attr.type="int"/>
        <key id="n" for="edge" attr.name="night" attr.type="string"/><graph edgedefault="undirected">
        <edge source="a" target="b"><data key="d">1</data><data key="n">2</data></edge></graph></graphml>"#;
    for (file, named, options, expected) in [
        (
            "\"\",V1,V2,V3\n1,0,1,9\n2,1,0,2\n3,9,2,0",
            "--layout matrix",
            layout(Layout::Matrix),
            "1,2,1 1,3,9 2,3,2",
        ),
        (
            "a 1 1 2\na 2 3 4\na 3 3 1",
            "--layout links",
            layout(Layout::Links),
            "a,1,1,2 a,2,3,4 a,3,3,1",
        ),
        (
            "Site A,Site B,2024,2025\na,b,1,2\nb,c,3,4",
            "--header",
            costs().header(true),
            "a,b,1,2 b,c,3,4",
        ),
        (
            "u,v,cost,pdr\na,b,3,1",
            "--scenarios",
            as_costs().scenarios(["cost", "pdr"]),
            "a,b,3,1",
        ),
        (
            "u,v,speed\nb,a,3\na,b,5",
            "--measure cost",
            as_costs().layout(Layout::Links),
            "b,a,3 a,b,5",
        ),
        (
            "source,target,pdr\na,b,990\nb,c,850",
            "--measure",
            as_costs(),
            "a,b,990 b,c,850",
        ),
        (
            "source,target,lqi\na,b,128\nb,c,200",
            "--measure cost",
            as_costs(),
            "a,b,128 b,c,200",
        ),
        (
            typed,
            "--scenarios",
            costs().scenarios(["day", "night"]),
            "a,b,1,2",
        ),
    ] {
        assert_refused(&costs(), file, named);
        assert_eq!(links_with(&options, file), expected, "{file}");
    }
}

#[test]
fn directions_combine_in_an_edge_list() {
    let file = "a b {'day': 2}\nb a {'day': 4}";
    assert_eq!(links(file), "a,b,2 b,a,4");
    assert_eq!(
        links_with(&costs().directions(Directions::Mean), file),
        "a,b,3"
    );
}

#[test]
fn formulas_without_results_are_not_passed_over() {
    assert_refused(
        &costs(),
        include_bytes!("workbooks/formulas.xlsx"),
        "no stored results",
    );
}

#[test]
fn an_empty_cell_between_tabs_keeps_its_column() {
    assert_refused(&costs(), "a\tb\t\t4\nb\tc\t3\t\nc\td\t\t5", "--missing");
    assert_eq!(
        links("\ta\tb\tc\na\t\t3\t5\nb\t3\t\t9\nc\t5\t9\t"),
        "a,b,3 a,c,5 b,c,9"
    );
    assert_eq!(
        links_with(&costs(), "pdr\ta\tb\tc\na\t\t1\t0.5\nb\t1\t\t\nc\t0.5\t\t"),
        "a,b,128 a,c,512"
    );
    // These tabs only align the text.
    assert_eq!(links("a\t\tb\t4\nfar_away\tb\t\t3"), "a,b,4 far_away,b,3");
    assert_eq!(links("a\t\tb\t\t4\nb\t\tc\t\t3"), "a,b,4 b,c,3");
    assert_eq!(links("a\t\tb\t4\nfar_away\tb\t3"), "a,b,4 far_away,b,3");
}
