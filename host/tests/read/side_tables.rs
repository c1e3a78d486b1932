//! Trees and the other small tables.

use owatree::read::{ReadOptions, Table, tree_from_bytes};

use crate::read;

/// Each link as `a-b`, `@row` or both.
fn tree(file: &str) -> Result<String, String> {
    let network = read(
        &ReadOptions::new(),
        "from,to,c\nu,v,1\nv,=w,1\nold barn,u,1",
    )
    .network;
    let links = tree_from_bytes("tree", file, &network).map_err(|error| error.to_string())?;
    let show = |link: owatree::read::TreeLink| {
        link.ends.map_or(String::new(), |ends| ends.join("-"))
            + &link.row.map_or(String::new(), |row| format!("@{row}"))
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
    let table = Table::from_bytes(
        "traffic",
        "Traffic\nnode;traffic\n# busy\n10.0.0.1;1.200\n#7;0,5\nx;",
    )
    .unwrap();
    let number = |row: usize| {
        table
            .number(&table.rows()[row], 1)
            .map(|number| number.to_string())
    };
    assert_eq!(
        (number(1).unwrap(), number(2).unwrap()),
        ("1200".to_owned(), "0.5".to_owned())
    );
    assert_eq!(number(3).unwrap_err().line(), Some(6));
    let open = Table::from_bytes("traffic", "a;1,200").unwrap();
    assert!(open.number(&open.rows()[0], 1).is_err());
}
