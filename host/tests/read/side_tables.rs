//! Trees and the other small tables.

use owatree::read::{NodeTable, ReadOptions, tree_from_bytes};

use crate::read;

/// Each link as `a-b`, `@row` or both.
fn tree(file: &str) -> Result<String, String> {
    let network = read(
        &ReadOptions::new(),
        "from,to,c\nu,v,1\nv,=w,1\nold barn,u,1",
    )
    .network;
    let links = tree_from_bytes("tree", file, &network).map_err(|error| error.to_string())?;
    let show = |link: owatree::LinkName| {
        let (ends, row) = link.parts();
        ends.map_or(String::new(), |ends| ends.join("-"))
            + &row.map_or(String::new(), |row| format!("@{row}"))
    };
    Ok(links.into_iter().map(show).collect::<Vec<_>>().join(" "))
}

#[test]
fn trees_come_in_many_shapes() {
    for (file, expected) in [
        ("source,target\nu,v\nv,'=w", "u-v v-=w"),
        ("u,v\nv,=w", "u-v v-=w"),
        ("u v", "u-v"),
        ("u v\nv =w", "u-v v-=w"),
        ("old barn,u", "old barn-u"),
        ("My tree\n\nhere;there\nold barn;u", "old barn-u"),
        ("node,parent,depth\nu,,0\nv,u,1", "v-u"),
        ("source,target,row,c\nu,v,1,1", "u-v@1"),
        ("row\n2\n3", "@2 @3"),
        ("source,target\n", ""),
        (
            r#"{"value": 2, "edges": [{"source": "u", "target": "v", "row": 1, "costs": [1]}, {"row": 3}]}"#,
            "u-v@1 @3",
        ),
    ] {
        assert_eq!(tree(file).as_deref(), Ok(expected), "{file:?}");
    }
}

#[test]
fn a_bad_tree_names_its_line() {
    assert!(
        tree("source,target\nu,v\nv,")
            .unwrap_err()
            .starts_with("tree, line 3: expected the two ends")
    );
    assert!(
        tree("row\nfirst")
            .unwrap_err()
            .starts_with("tree, line 2: \"first\" is not a row number")
    );
}

#[test]
fn numbers_follow_their_column() {
    let traffic = |text: &str| {
        let rows = NodeTable::from_bytes("traffic", text)?.rows.into_iter();
        Ok::<Vec<_>, owatree::Error>(rows.map(|row| row.traffic.unwrap().to_string()).collect())
    };
    let text = "Traffic\nnode;traffic\n# busy\n10.0.0.1;1.200\n#7;0,5\n";
    assert_eq!(traffic(text).unwrap(), ["1200", "0.5"]);
    assert_eq!(
        traffic(&format!("{text}x;much")).unwrap_err().line(),
        Some(6)
    );
    assert!(traffic("node;traffic\na;1,200").is_err());
}
