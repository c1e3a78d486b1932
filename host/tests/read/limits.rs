//! Inputs at and past the limits.

use owatree::read::ReadOptions;
use owatree::{Cause, Network};

use crate::{assert_refused, read};

#[test]
fn the_last_scenario_fits_and_the_next_does_not() {
    let row = |scenarios| format!("a,b{}\n", ",1".repeat(scenarios));
    assert_eq!(
        read(&ReadOptions::new(), row(4000))
            .network
            .scenarios()
            .len(),
        Network::MAX_SCENARIOS
    );
    assert_refused(&ReadOptions::new(), row(4001), "limit of 4000 scenarios");
    assert_refused(&ReadOptions::new(), row(100_000), "limit of 8192 columns");
    let log: String = (0..4001)
        .map(|scenario| format!("a,b,s{scenario},1\n"))
        .collect();
    assert_refused(
        &ReadOptions::new(),
        format!("source,target,scenario,value\n{log}"),
        "line 4002: more than the limit",
    );
}

#[test]
fn counts_past_the_limits_are_refused_unread() {
    assert_refused(
        &ReadOptions::new(),
        "4 4000000000\n1 2 3",
        "limit of 10000000 links",
    );
    assert_refused(
        &ReadOptions::new(),
        "2000000 1\n1 2 3",
        "limit of 1000000 nodes",
    );
}

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((1 << 30) + 1).unwrap();
    let error = ReadOptions::new().read_files(&[file.path()]).unwrap_err();
    assert!(
        error.to_string().ends_with("limit of 1 GiB, unpacked"),
        "{error}"
    );
}

#[test]
fn too_many_attributes_in_json_are_too_large() {
    let attributes: String = (0..5000).map(|at| format!(r#", "a{at}": 1"#)).collect();
    let link = format!(r#"{{"source": "a", "target": "b"{attributes}}}"#);
    for file in [
        format!("[{link}]"),
        format!(r#"{{"links": [{link}]}}"#),
        link,
    ] {
        let error = ReadOptions::new().read_bytes("in", file).unwrap_err();
        assert_eq!(error.cause(), Cause::TooLarge, "{error}");
    }
}
