//! GraphML and node-link JSON.

use owatree::read::{Missing, ReadOptions};

use crate::{assert_noted, assert_refused, links, links_with, read};

pub(crate) const GRAPHML: &str = r#"<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d3" for="edge" attr.name="day" attr.type="long" />
  <key id="d2" for="edge" attr.name="kind" attr.type="string" />
  <key id="d1" for="edge" attr.name="night" attr.type="double"><default>9</default></key>
  <key id="d0" for="edge" attr.name="day" attr.type="double" />
  <key id="n" for="node" attr.name="x" attr.type="double" />
  <graph edgedefault="undirected">
    <node id="a &amp; b"><data key="n">4</data></node>
    <node id="alone" />
    <edge source="a &amp; b" target="c"><data key="d0">1.5</data><data key="d2">&lt;wifi</data></edge>
    <edge source="c" target="d"><data key="d3">&#51;</data><data key="d1">4e0</data></edge>
  </graph>
</graphml>"#;

pub(crate) const NODE_LINK: &str = r#"{"directed": false, "multigraph": true, "graph": {},
 "nodes": [{"id": 1}, {"id": "NaN"}, {"id": [0, 1]}],
 "edges": [{"day": 9007199254740993, "night": 0.1, "source": 1, "target": "NaN", "key": 0},
           {"night": Infinity, "day": 2, "source": 1, "target": [0,1], "key": 0}]}"#;

#[test]
fn graphml_has_defaults_split_keys_and_lone_nodes() {
    assert_eq!(links(GRAPHML), "a & b,c,9,1.5 c,d,4,3 alone,alone,0,0");
    assert_noted(&read(&ReadOptions::new(), GRAPHML), "no costs in \"kind\"");
    assert_noted(
        &read(
            &ReadOptions::new(),
            GRAPHML.replace("\"undirected", "\"directed"),
        ),
        "is directed",
    );
}

#[test]
fn node_link_keeps_numbers_exact() {
    let options = ReadOptions::new().missing(Missing::Worst);
    assert_eq!(
        links_with(&options, NODE_LINK),
        "1,NaN,9007199254740993,0.1 1,\"[0,1]\",2,2"
    );
}

#[test]
fn node_link_may_give_positions_and_lists() {
    let file = r#"{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 1, "target": 0, "costs": [3, 4]}]}"#;
    assert_eq!(links(file), "b,a,3,4");
}

#[test]
fn faults_name_their_place() {
    for (file, expected) in [
        (
            GRAPHML.replace("4e0", "four"),
            "line 12: \"night\" of the link from \"c\" to \"d\"",
        ),
        (GRAPHML.replace("</graphml>", ""), "ends before </graphml>"),
        (GRAPHML.replace("</edge>", "</node>"), "line 11: bad XML"),
        (GRAPHML.replace("&#51;", "&mine;"), "an entity"),
        (
            GRAPHML.replace("<node id=\"alone\" />", "<hyperedge/>"),
            "hyperedges",
        ),
        ("<html></html>".to_owned(), "not GraphML"),
        (
            NODE_LINK.to_owned(),
            "line 4: \"night\" of the link from \"1\" to \"[0,1]\": \"Infinity\"",
        ),
        (
            NODE_LINK.replace("\"source\": 1,", ""),
            "line 3: \"source\" is absent",
        ),
        (NODE_LINK.replace("]}", "],}"), "bad JSON"),
        (format!("// saved today\n{NODE_LINK}"), "line 1: bad JSON"),
        ("{\"nodes\": []}".to_owned(), "no list called \"links\""),
    ] {
        assert_refused(&ReadOptions::new(), file, expected);
    }
}

#[test]
fn node_link_invents_no_nodes() {
    let file = |nodes: &str, [source, target]: [&str; 2]| {
        format!(
            r#"{{"nodes": [{nodes}], "links": [{{"source": {source}, "target": {target}, "w": 1}}]}}"#
        )
    };
    for (nodes, ends, expected) in [
        (r#"{"name": "1"}, {"name": "x"}"#, ["1", "0"], "x,1,1"),
        (r#"{"id": 1}, {"id": 0}"#, ["1", "0"], "1,0,1"),
        (r#"{"id": 7}, {"id": 1}"#, ["1", "0"], "1,7,1"),
        (r#"{"name": "x"}, {"name": "x"}"#, ["1", "0"], "1,0,1"),
        (
            r#"{"id": 5, "name": "x"}, {"id": 6, "name": "y"}"#,
            ["\"y\"", "\"x\""],
            "y,x,1",
        ),
        (
            r#"{"name": "x"}, {"name": "y"}"#,
            [r#"{"name": "y"}"#, r#"{"name": "x"}"#],
            "y,x,1",
        ),
        (r#"{"id": 1}, {"id": 0}"#, ["1.0", "0.0"], "1,0,1"),
        (r#""x", "y""#, ["1", "0"], "y,x,1"),
    ] {
        assert_eq!(links(file(nodes, ends)), expected, "{nodes}");
    }
    let from_one = file(r#"{"name": "x"}, {"name": "y"}"#, ["1", "2"]);
    assert_refused(&ReadOptions::new(), from_one, "neither");
}

#[test]
fn graphml_s_numbered_nodes_get_their_names_and_keep_their_ids() {
    let file = |ids: [&str; 2], labels: [&str; 2]| {
        let node = |at: usize| format!(r#"<node id="{}">{}</node>"#, ids[at], labels[at]);
        format!(
            r#"<graphml><key id="k" for="node" attr.name="label"/><key id="w" for="edge"/><graph>{}{}
            <edge source="{}" target="{}"><data key="w">1</data></edge></graph></graphml>"#,
            node(0),
            node(1),
            ids[0],
            ids[1]
        )
    };
    let (barn, well) = (
        r#"<data key="k">barn</data>"#,
        r#"<data key="k">well</data>"#,
    );
    let yed = r#"<data key="g"><y:ShapeNode><y:NodeLabel>mill<y:LabelModel/></y:NodeLabel></y:ShapeNode></data>"#;
    assert_eq!(links(file(["n0", "n1"], [barn, yed])), "barn,mill,1");
    assert_eq!(links(file(["0", "1"], [barn, barn])), "barn (0),barn (1),1");
    assert_eq!(links(file(["a", "b"], [barn, well])), "a,b,1");
    let network = read(&ReadOptions::new(), file(["0", "1"], [barn, well])).network;
    assert_eq!([network.node("1"), network.node("well")], [Some(1); 2]);
    let options = ReadOptions::new().exclude(["n0"]);
    assert_eq!(
        links_with(&options, file(["n0", "n1"], [barn, well])),
        "well,well,0"
    );
}

#[test]
fn ids_and_flags_are_no_costs() {
    let file = GRAPHML.replace("&lt;wifi", "7");
    assert_refused(&ReadOptions::new(), &file, "declared as text");
    assert_eq!(links(file.replace("\"kind\"", "\"osmid\"")), links(GRAPHML));
    assert_eq!(
        links(file.replace("\"string\"", "\"boolean\"")),
        links(GRAPHML)
    );
    assert_eq!(links("u,v,cable_id,osmid,paid\na,b,1,2,3"), "a,b,3");
}

#[test]
fn networkx_s_edge_lists_hold_python_literals() {
    for (file, expected) in [
        (
            "# saved\nO'Hara b {'w': np.float64(1.5), 'note': 'a: b, {c'}",
            "O'Hara,b,1.5",
        ),
        ("New York,b,{'w': [1, 2]}", "New York,b,1,2"),
        ("(0, 1) ('a', 2) {'w': 1}", "\"(0, 1)\",\"('a', 2)\",1"),
        ("a b 1 2\nb (0, 1) 3 4", "a,b,1,2 b,\"(0, 1)\",3,4"),
    ] {
        assert_eq!(links(file), expected);
    }
    assert_refused(&ReadOptions::new(), "a b {}", "no costs");
    assert_refused(
        &ReadOptions::new(),
        "a b {'w': 1}\nNew York b {'w': 1}",
        "line 2: expected two",
    );
}

#[test]
fn json_records_are_rows() {
    for file in [
        r#"[{"from": "a", "to": "=b", "costs": [1, -2.5], "up": true}]"#,
        "{\"u\": \"a\", \"v\": \"=b\", \"x\": 1, \"y\": -2.5}\n",
        r#"[["a", "=b", 1, -2.5]]"#,
        r#"["a", "=b", 1, -2.5]"#,
        r#"[["a", "=b", {"x": 1, "y": -2.5}]]"#,
    ] {
        assert_eq!(links(file), "a,'=b,1,-2.5", "{file}");
    }
    let first = r#"{"u": "a", "v": "b\nc", "x": 1}"#;
    for (file, expected) in [
        (
            format!("{first}\n\n{{\"u\": \"a\", \"v\": \"d\"}}"),
            "line 3: column 3 (\"x\") is empty",
        ),
        (format!("{first}\n{{\"u\": "), "line 2: bad JSON"),
        (
            r#"[{"id": 1, "x": 2, "y": 3}]"#.to_owned(),
            "--source and --target",
        ),
    ] {
        assert_refused(&ReadOptions::new(), file, expected);
    }
}
