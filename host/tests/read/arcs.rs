//! Directed networks.

use owatree::Direction;
use owatree::read::{self, Directions, Missing, OneWay, ReadOptions};

use crate::{assert_refused, links_with, read, to_csv};

fn up() -> ReadOptions {
    ReadOptions::new().directed(Direction::Up)
}

#[test]
fn every_format_keeps_its_arcs() {
    let graphml = |default: &str, edges: &str| {
        format!(
            r#"<graphml><key id="w" for="edge"/><graph edgedefault="{default}">{edges}</graph></graphml>"#
        )
    };
    let edge = |a, b, cost| {
        format!(r#"<edge source="{a}" target="{b}"><data key="w">{cost}</data></edge>"#)
    };
    for file in [
        "source,target,day\n1,2,5\n2,1,7\n3,1,4\n",
        ",1,2,3\n1,0,5,\n2,7,0,\n3,4,,0\n",
        "p sp 3 3\na 1 2 5\na 2 1 7\na 3 1 4\n",
        "1 2 {'w': 5}\n2 1 {'w': 7}\n3 1 {'w': 4}\n",
        r#"{"links": [{"source": 1, "target": 2, "w": 5}, {"source": 2, "target": 1, "w": 7}, {"source": 3, "target": 1, "w": 4}]}"#,
        &graphml(
            "directed",
            &[edge(1, 2, 5), edge(2, 1, 7), edge(3, 1, 4)].concat(),
        ),
    ] {
        assert_eq!(links_with(&up(), file), "1,2,5 2,1,7 3,1,4", "{file}");
        assert_eq!(read(&up(), file).network.direction(), Some(Direction::Up));
    }
    for undirected in [
        "p edge 2 1\ne 1 2 5\n",
        &graphml("undirected", &edge(1, 2, 5)),
    ] {
        assert_eq!(links_with(&up(), undirected), "1,2,5 2,1,5");
    }
}

#[test]
fn each_direction_keeps_its_own_measurement() {
    let log = "source,target,scenario,pdr\na,b,x,0.5\nb,a,x,1\nc,a,x,0.8\nc,a,y,1\na,b,y,0.25\n";
    assert_eq!(
        links_with(&up(), log),
        "a,b,256,512 b,a,128,2048 c,a,160,128"
    );
    let mirrored = up().one_way(OneWay::Mirror);
    assert_eq!(
        links_with(&mirrored, log),
        "a,b,256,512 a,c,160,128 b,a,128,512 c,a,160,128"
    );
    let network = read(&up(), log).network;
    let delivery = network.delivery().unwrap();
    assert_eq!((delivery.success(0, 0), delivery.success(1, 1)), (0.5, 0.0));
    assert_refused(&up().directions(Directions::Mean), log, "keeps apart");
    // A cost for gaps makes no arc of a direction that did not report.
    let snapshot =
        r#"{"links": [{"source": "a", "target": "b", "source_tq": 0.5, "target_tq": 0}]}"#;
    assert_eq!(
        links_with(&up().missing(Missing::Cost(200.into())), snapshot),
        "a,b,256"
    );
}

#[test]
fn converted_arcs_read_back() {
    let options = up().maximize(false);
    let converted = to_csv(&read(&options, "source,target,pdr\nb,a,0.5\na,b,1\n").network);
    assert_eq!(links_with(&options, converted), "a,b,128 b,a,256");
}

#[test]
fn a_tree_with_parents_names_the_arcs_of_either_direction() {
    for (direction, expected) in [(Direction::Up, ["a", "r"]), (Direction::Down, ["r", "a"])] {
        let options = ReadOptions::new().directed(direction);
        let network = read(&options, "source,target,day\na,r,1\nr,a,2\n").network;
        for tree in [
            "node,parent\na,r\n",
            "source,target,node,parent\nr,a,a,r\n",
            r#"{"edges": [{"source": "r", "target": "a"}], "parents": {"a": "r"}}"#,
        ] {
            let links = read::tree_from_bytes("tree", tree, &network).unwrap();
            assert_eq!(links[0].parts().0.unwrap(), &expected, "{tree}");
        }
    }
}
