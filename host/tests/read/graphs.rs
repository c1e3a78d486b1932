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
