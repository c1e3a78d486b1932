//! Cost matrices and TSPLIB.

use owatree::read::{Directions, Layout, Measure, ReadOptions, Zeros};

use crate::{assert_refused, links, links_with, to_csv};

#[test]
fn a_matrix_reads_with_any_labels_and_diagonal() {
    for file in [
        ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0",
        "Distances\nkm;c;a;b\na;2;-;1\nb;3;1;-\nc;-;2;3",
        ",a,b,c\na,,1,2\nb,,,3\nc,,,",
        ",a,b,c\na,0,0,0\nb,1,0,0\nc,2,3,0",
        "Farm,,,,\n,a,b,c,Sum\na,0,1,2,3\nb,1,0,3,4\nc,2,3,0,5\nTotal,3,4,5,12",
        "a,b,c\n0,1,2\n1,0,3\n2,3,0",
        "\"a\" \"b\" \"c\"\n\"a\" 0 1 2\n\"b\" 1 0 3\n\"c\" 2 3 0",
        "3\na 999 1 2\nb 1 999 3\nc 2 3 999",
    ] {
        assert_eq!(links(file), "a,b,1 a,c,2 b,c,3", "{file}");
    }
    for file in [
        "0 1 2\n1 0 3\n2 3 0",
        "3\n0 1 2\n1 0 3\n2 3 0",
        "[[0,1,2],[1,0,3],[2,3,0]]",
    ] {
        assert_eq!(links(file), "1,2,1 1,3,2 2,3,3", "{file}");
    }
    assert_eq!(
        links("0 1 2\n1 0 3\n2 3 0\n\n0 4 5\n4 0 6\n5 6 0"),
        "1,2,1,4 1,3,2,5 2,3,3,6"
    );
    assert_eq!(
        links(",a,b,c\na,0,1,inf\nb,1,0,3\nc,inf,3,0"),
        "a,b,1 b,c,3"
    );
}

#[test]
fn links_that_fill_a_square_stay_links() {
    for file in [
        "1,2,3 2,3,1 3,1,2",
        "0,1,2 1,2,3 2,3,4",
        "1,2,5 3,1,4 2,3,1",
    ] {
        assert_eq!(links(file.replace(' ', "\n")), file);
    }
}

#[test]
fn what_a_matrix_leaves_open_needs_an_option() {
    let new = ReadOptions::new;
    let sparse = ",a,b,c\na,0,1,0\nb,1,0,3\nc,0,3,0";
    assert_refused(&new(), sparse, "--zeros");
    assert_eq!(
        links_with(&new().zeros(Zeros::Missing), sparse),
        "a,b,1 b,c,3"
    );
    assert_eq!(
        links_with(&new().zeros(Zeros::Cost), sparse),
        "a,b,1 a,c,0 b,c,3"
    );

    for spoilt in [
        ",A,B,C\na,0,1,2\nb,1,0,3\nc,2,3,0",
        ",a,b,c\na,0,1,2\nb,1,0,3",
        "b,a,,c\n1,0,a,2\n0,1,b,3\n3,2,c,0",
    ] {
        assert_refused(&new(), spoilt, "looks like a cost matrix");
    }
    let blank = ",5,7\n5,,3\n7,3,";
    assert_refused(&new(), blank, "--header");
    assert_eq!(links_with(&new().header(true), blank), "5,7,3");
    assert_eq!(links_with(&new().header(false), blank), "1,2,5 1,3,7 2,3,3");

    let uneven = "0 1 2\n5 0 3\n2 3 0";
    assert_refused(&new(), uneven, "--layout");
    assert_eq!(
        links_with(&new().layout(Layout::Links), uneven),
        "0,1,2 5,0,3 2,3,0"
    );
    let matrix = new().layout(Layout::Matrix);
    assert_refused(&matrix, uneven, "--directions");
    assert_eq!(
        links_with(&matrix.directions(Directions::Worst), uneven),
        "1,2,5 1,3,2 2,3,3"
    );
    assert_eq!(
        links_with(&new().measure(Measure::Ratio), ",a,b\na,,0.5\nb,1,"),
        "a,b,256"
    );
    assert_refused(&new(), ",a,b\na,0,x\nb,1,0", "line 2: column 3");
}

fn tsplib(kind: &str, rest: &str) -> String {
    format!("NAME : t\nTYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : {kind}\n{rest}\nEOF\n")
}

#[test]
fn tsplib_has_its_own_distances() {
    let points = "NODE_COORD_SECTION\n1 0 0\n2 1.0e1 10\n3 0 2.5";
    for (kind, [a, b, c]) in [
        ("EUC_2D", [14, 3, 13]),
        ("CEIL_2D", [15, 3, 13]),
        ("MAN_2D", [20, 3, 18]),
        ("MAX_2D", [10, 3, 10]),
        ("ATT", [5, 1, 4]),
    ] {
        assert_eq!(
            links(tsplib(kind, points)),
            format!("1,2,{a} 1,3,{b} 2,3,{c}"),
            "{kind}"
        );
    }
    // The first three towns of burma14.
    let towns = "NODE_COORD_SECTION\n1 16.47 96.10\n2 16.47 94.44\n3 20.09 92.54";
    assert_eq!(links(tsplib("GEO", towns)), "1,2,153 1,3,510 2,3,422");
    assert_refused(
        &ReadOptions::new(),
        tsplib("XRAY1", points),
        "not supported",
    );
    assert_refused(
        &ReadOptions::new(),
        tsplib("ATT", "NODE_COORD_SECTION\n1 0 0"),
        "has 1 position",
    );
}

#[test]
fn tsplib_lists_a_matrix_in_any_order() {
    let explicit = |format, numbers| {
        tsplib(
            "EXPLICIT",
            &format!("EDGE_WEIGHT_FORMAT: {format}\nEDGE_WEIGHT_SECTION\n{numbers}"),
        )
    };
    for (format, numbers) in [
        ("FULL_MATRIX", "9 1 0\n1 9 3 0\n3 9"),
        ("UPPER_ROW", "1 0 3"),
        ("LOWER_DIAG_ROW", "0 1 0 0 3 0"),
        ("LOWER_DIAG_COL", "0 1 0 0 3 0"),
    ] {
        assert_eq!(
            links(explicit(format, numbers)),
            "1,2,1 1,3,0 2,3,3",
            "{format}"
        );
    }
    for numbers in ["1 2", "1 2 3 4"] {
        assert_refused(
            &ReadOptions::new(),
            explicit("UPPER_ROW", numbers),
            "do not fill",
        );
    }
}

#[test]
fn each_file_is_a_scenario_of_the_same_nodes() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("day.csv", "ab", 1),
        ("night.csv", "ba", 2),
        ("other.csv", "ac", 3),
    ];
    let [day, night, other] = files.map(|(name, nodes, cost)| {
        let (path, (one, two)) = (folder.path().join(name), nodes.split_at(1));
        std::fs::write(
            &path,
            format!(",{one},{two}\n{one},0,{cost}\n{two},{cost},0"),
        )
        .unwrap();
        path
    });
    let network = ReadOptions::new()
        .read_files(&[&day, &night])
        .unwrap()
        .network;
    assert_eq!(to_csv(&network), "source,target,day,night\na,b,1,2\n");
    let error = ReadOptions::new().read_files(&[day, other]).unwrap_err();
    assert!(error.to_string().contains("only some have the node \"b\""));
}
