//! Tagged lines, grapherator, and counted edge lists with other blocks.

use owatree::read::{Directions, Layout, ReadOptions};

use crate::{assert_noted, assert_refused, links, links_with, read};

#[test]
fn tags_are_no_nodes() {
    for file in [
        "e 1 2 5\ne 2 3 6",
        "c a road\np sp 3 4\na 1 2 5\na 2 1 5\na 2 3 6\na 3 2 6",
        "p edge 3 2\nn 1 9\ne 1 2 5\ne 2 3 6",
        "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 5\nE 2 3 6\nEND\nSECTION Terminals\nT 1\nEND\nEOF",
        "3,4,1,1\nRND\nUNG\nGEG\n0,0\n0,1\n1,1\n1,1,1\n1,2,5\n2,1,5\n2,3,6\n3,2,6",
    ] {
        assert_eq!(links(file), "1,2,5 2,3,6", "{file}");
    }
    assert_eq!(links("edge x y 5\nedge y z 6"), "x,y,5 y,z,6");
    assert_eq!(links("mmst 3 1 2 0\ne 0 1 5 6"), "0,1,5,6 2,2,0,0");
}

#[test]
fn nodes_are_no_tags() {
    for file in ["a,b,1,2 a,c,2,1", "p,q,4,5 a,b,1,2", "a,1,2,3 c,1,4,5"] {
        assert_eq!(links(file.replace(' ', "\n").replace(',', " ")), file);
    }
    assert_eq!(
        links_with(&ReadOptions::new().layout(Layout::Links), "a 1 2 3"),
        "a,1,2,3"
    );
}

#[test]
fn faults_in_tagged_files_are_refused() {
    let uneven = "a 1 2 5\na 2 1 7";
    for (file, expected) in [
        ("p sp 3 2\na 1 2 5", "declares 2 links and has 1"),
        ("p sp 2 1\na 1 3 5", "not among the 2 numbered nodes"),
        ("p edge 2 1\ne 1 2", "no costs"),
        ("p min 2 1\na 1 2 0 4 5", "flow problem"),
        (
            "p sp 3 2\na 1 2 5\na 2 3",
            "line 3: expected two ends and 1 cost",
        ),
        (
            "p sp 3 2\na 1 2 5\nq 2 3 1",
            "line 3: \"q\" is not a known tag",
        ),
        (uneven, "line 2: the arc from \"2\" to \"1\" differs"),
    ] {
        assert_refused(&ReadOptions::new(), file, expected);
    }
    assert_eq!(
        links_with(&ReadOptions::new().directions(Directions::Mean), uneven),
        "1,2,6"
    );
}

#[test]
fn counts_single_out_the_links() {
    for (before, after) in [
        ("3 2\n", "\n1 2\n2 2\n3 1"),
        ("3 2\n", "\nEOF"),
        ("3\n2\n0 0\n4 1\n7 7\n", ""),
        ("3 2\n1 0.5 0\n2 4 1\n3 7 7\n", ""),
        ("3 2\n", "\n1 0.5 0\n2 4 1\n3 7 7"),
        ("3\n0.1 0\n4 1\n7 7\n", ""),
    ] {
        let file = format!("{before}3 1 5\n1 2 6{after}");
        assert_eq!(links(&file), "3,1,5 1,2,6", "{file}");
        assert_noted(&read(&ReadOptions::new(), file), "skipped");
    }
    for cut in ["3 3\n3 1 5\n1 2 6\n2 3", "3\n3 1 5\n1 2 6\n2 3"] {
        assert_refused(&ReadOptions::new(), cut, "line 4: 2 cells");
    }
}

#[test]
fn positions_are_no_links() {
    for file in [
        "name,lat,lon\na,50,8\nb,51,9",
        "1 0.5 0\n2 4.25 1\n3 7.5 7\n4 1.5 1\n5 2.5 2",
    ] {
        assert_refused(&ReadOptions::new(), file, "--layout points");
    }
    assert_eq!(links("x,y,cost\na,b,1"), "a,b,1");
}
