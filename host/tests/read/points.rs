//! Points, and matrices whose rows wrap.

use owatree::Position;
use owatree::read::{Layout, ReadOptions};

use crate::{assert_noted, assert_refused, links_with, read};

#[test]
fn points_are_a_clique_of_their_distances() {
    let points = ReadOptions::new().layout(Layout::Points);
    for file in [
        "0 0\n3 4\n3 4",
        "1\n3\n.0 .0\n3.0 4\n3 4",
        "1 0 0\n2 3 4\n3 3 4",
        "5 0 7\n5 3 11\n5 3 11",
        "y;height;x\n0,5;2;0\n4,5;2;3\n4,5;9;3",
        "id,x,y,z\n1,0,0,0\n2,0,3,4\nid,x,y,z\n3,0,3,4\nTotal,0,6,8",
    ] {
        assert_eq!(links_with(&points, file), "1,2,5 1,3,5 2,3,0", "{file}");
    }
    // A quarter of a great circle.
    let globe = "stop,stop_lon,stop_lat\nequator,20,0\npole,0,90";
    assert_eq!(links_with(&points, globe), "equator,pole,10007.557221");
    let place = Position::Globe {
        lat: 0.0,
        lon: 20.0,
    };
    assert_eq!(read(&points, globe).network.position(0), Some(place));
    for (file, cause) in [
        ("3\n0 0\n3 4", "the count 3"),
        ("station,p,q\n101,0,0\n205,3,4", "x, y and z"),
        ("1 0 0\n2 3 4\n4 3 4\n7 1 1", "x, y and z"),
        ("a 0 0\na 3 4", "listed twice"),
        ("lat,lon\n0,0\n91,0", "line 3: lat lies"),
        ("1 2 3 4 5 6", "two or three coordinates"),
        (&"0 0\n".repeat(4473), "10000000 links"),
    ] {
        assert_refused(&points, file, cause);
    }
}

#[test]
fn a_square_or_a_triangle_may_wrap() {
    let matrix = ReadOptions::new().layout(Layout::Matrix);
    let cost = |a: usize, b: usize| if a == b { 0 } else { 10 * a.min(b) + a.max(b) };
    type Part = fn(&usize, &usize) -> bool;
    let parts: [(Part, _); 5] = [
        (|_, _| true, "a square"),
        (usize::gt, "the lower triangle of"),
        (usize::lt, "the upper triangle of"),
        (usize::ge, "the lower triangle with"),
        (usize::le, "the upper triangle with"),
    ];
    for (nodes, (is_listed, name)) in (5..10).flat_map(|nodes| parts.map(|part| (nodes, part))) {
        let row = |a| {
            (1..=nodes)
                .filter(move |b| is_listed(&a, b))
                .map(move |b| cost(a, b).to_string())
        };
        let wrap = |numbers: Vec<String>| {
            numbers
                .chunks(4)
                .map(|line| line.join(" ") + "\n")
                .collect::<String>()
        };
        let links = (1..=nodes)
            .flat_map(|a| (a + 1..=nodes).map(move |b| format!("{a},{b},{}", cost(a, b))));
        let expected = links.collect::<Vec<_>>().join(" ");
        let mut files = vec![(1..=nodes).map(|a| wrap(row(a).collect())).collect()];
        // In one stream, only a diagonal tells the upper triangle from the lower.
        files.extend(
            (name != "the upper triangle of").then(|| wrap((1..=nodes).flat_map(row).collect())),
        );
        for file in files
            .iter()
            .flat_map(|file| [file.clone(), format!("{nodes}\n{file}")])
        {
            assert_eq!(links_with(&matrix, &file), expected, "{file}");
            assert_noted(&read(&matrix, &file), name);
        }
    }
    assert_refused(&matrix, "1 2 3 4\n5 6 7", "fill a square or a triangle");
}
