//! Names, positions, the table of nodes, and the routes in a snapshot.

use owatree::Position;
use owatree::read::{self, NodeTable, ReadOptions};

use crate::read;

const GLOBE: Position = Position::Globe {
    lat: 53.5,
    lon: 8.25,
};
const PLANE: Position = Position::Plane { x: 3.0, y: -4.0 };
const SNAPSHOT: &str = r#"{"nodes": [
{"node_id": "z", "hostname": "left out", "gateway_nexthop": "g"},
{"node_id": "a", "hostname": "Barn", "location": {"latitude": 53.5, "longitude": 8.25}, "gateway_nexthop": "g"},
{"node_id": "g", "is_gateway": true, "location": {"latitude": 0, "longitude": 0}, "gateway_nexthop": "a"}],
"links": [{"source": "a", "target": "g", "source_tq": 1, "target_tq": 1}]}"#;

#[test]
fn nodes_keep_their_names_and_positions() {
    for (file, label, name, position) in [
        (SNAPSHOT, "a", Some("Barn"), Some(GLOBE)),
        (SNAPSHOT, "g", None, None),
        (
            r#"{"type": "NetworkGraph", "nodes": [{"id": "a", "label": "Barn", "properties": {"location": {"lat": 53.5, "lng": 8.25}}}],
            "links": [{"source": "a", "target": "b", "cost": 1}]}"#,
            "a",
            Some("Barn"),
            Some(GLOBE),
        ),
        (
            r#"{"nodes": [{"id": "b"}, {"id": "a", "name": "Barn", "pos": [3, -4]}], "links": [{"source": "a", "target": "b", "w": 1}]}"#,
            "a",
            Some("Barn"),
            Some(PLANE),
        ),
        (
            r#"<graphml><key id="n" for="node" attr.name="label"/><key id="d0" for="node" attr.name="Latitude"/>
            <key id="d1" for="node" attr.name="Longitude"/><key id="w" for="edge"/><graph>
            <node id="a"><data key="n">Barn</data><data key="d0">53.5</data><data key="d1">8.25</data></node>
            <edge source="a" target="b"><data key="w">1</data></edge></graph></graphml>"#,
            "a",
            Some("Barn"),
            Some(GLOBE),
        ),
        (
            "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 -4\n",
            "2",
            None,
            Some(PLANE),
        ),
    ] {
        let network = read(&ReadOptions::new(), file).network;
        let node = network.node(label).unwrap();
        assert_eq!(
            (network.name(node), network.position(node)),
            (name, position),
            "{file}"
        );
    }
}

#[test]
fn a_snapshot_gives_the_routes_of_the_nodes_that_are_kept() {
    let network = read(&ReadOptions::new(), SNAPSHOT).network;
    let links = read::tree_from_bytes("now", SNAPSHOT, &network).unwrap();
    assert_eq!(
        links.iter().map(ToString::to_string).collect::<Vec<_>>(),
        [r#"between "a" and "g""#]
    );
    let without = SNAPSHOT.replace("gateway_nexthop", "gateway");
    let error = read::tree_from_bytes("now", without, &network).unwrap_err();
    assert!(error.to_string().contains("shows no routes"), "{error}");
}

fn nodes(text: &str) -> Result<NodeTable, String> {
    NodeTable::from_bytes("nodes", text).map_err(|error| error.to_string())
}

#[test]
fn a_table_of_nodes_leaves_empty_cells_open() {
    let table = nodes(
        "Node;Root;Max children;Traffic;Lat;Lon;Name;Owner\ng;yes;0;;53,5;8,25;Gate\na;;;1/2\n",
    )
    .unwrap();
    let [g, a] = &table.rows[..] else {
        panic!("{table:?}")
    };
    assert_eq!(
        (g.root, g.max_children, g.position, g.name.as_deref()),
        (Some(true), Some(0), Some(GLOBE), Some("Gate"))
    );
    assert_eq!(
        (a.root, a.max_children, a.position, a.line),
        (None, None, None, 3)
    );
    assert_eq!(a.traffic, "0.5".parse().ok());
    assert!(
        table
            .notes
            .iter()
            .any(|note| note.contains("ignored the columns \"Owner\""))
    );
}

#[test]
fn a_table_of_nodes_names_each_fault() {
    for (text, expected) in [
        ("a,1\nb,2\n", "line 1: expected a header with node"),
        (
            "node,leaf,Leaf\na,1,1\n",
            "the column \"Leaf\" is given twice",
        ),
        ("node,leaf\na,1\na,0\n", "line 3: \"a\" is given twice"),
        ("node,leaf\na,maybe\n", "leaf: \"maybe\" is not yes or no"),
        ("node,leaf\n,1\n", "node is empty"),
        ("node,leaf\na,1,2\n", "more than 2 cells"),
        (
            "node,max_depth\na,1.5\n",
            "max_depth: \"1.5\" is not a whole number",
        ),
        (
            "node,traffic\na,-1\n",
            "traffic: \"-1\" is not a number of 0 or more",
        ),
        ("node,x,y\na,1,\n", "give both x and y"),
        ("node,lat,lon\na,91,0\n", "between -90 and 90"),
    ] {
        let error = nodes(text).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}
