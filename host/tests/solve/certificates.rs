//! `solve --certificate` and `check`.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::answers::{mesh_optima, table};
use crate::command::{Folder, Ran, number};

const PROOF: &str = "--certificate proof.txt";

fn generated(sizes: &str) -> Folder {
    Folder::with(&Folder::with("").run(&format!("generate {sizes}")).stdout)
}

fn check(folder: &Folder, options: &str) -> Ran {
    folder.run(&format!("check net.csv {options} {PROOF}"))
}

/// Solves and checks, which must say the same, and gives what is proved.
#[track_caller]
pub(crate) fn certified(folder: &Folder, options: &str) -> Value {
    let plan = (folder.run(&format!("solve net.csv --json {options} {PROOF}"))).json();
    let proved = check(folder, &format!("--json {options}")).tree();
    for field in ["status", "value", "bound"] {
        assert_eq!(plan[field], proved[field], "{options}");
    }
    let rows = plan["edges"].as_array().into_iter().flatten();
    assert!(
        rows.map(|edge| &edge["row"])
            .eq(proved["rows"].as_array().unwrap())
    );
    proved
}

#[track_caller]
fn assert_optimum(folder: &Folder, options: &str, optimum: &str) {
    let proved = certified(folder, options);
    assert_eq!(proved["status"], "optimal", "{options}");
    assert_eq!(number(&proved["value"]), optimum.parse::<f64>().unwrap());
}

/// The benchmarks keep a copy of the shared table, so this needs no shared data.
fn certify_paper_rows(half: usize) {
    let optima = Path::new(env!("CARGO_MANIFEST_DIR")).join("../ci/benchmarks/optima.tsv");
    let rows = table(&optima).into_iter().filter(|row| row[0] == "paper");
    let rows: Vec<_> = rows.skip(half).step_by(2).collect();
    assert!(rows.len() > 50);
    for row in rows {
        let [_, nodes, scenarios, seed, weights, optimum] = &row[..] else {
            panic!("{row:?}")
        };
        let folder = generated(&format!("clique {nodes} {scenarios} {seed}"));
        assert_optimum(&folder, &format!("--weights {weights}"), optimum);
    }
}

#[test]
fn the_even_rows_of_the_paper_are_certified() {
    certify_paper_rows(0);
}

#[test]
fn the_odd_rows_of_the_paper_are_certified() {
    certify_paper_rows(1);
}

#[test]
fn every_mesh_optimum_is_certified() {
    for (folder, options, optimum) in mesh_optima() {
        assert_optimum(&folder, &options, &optimum);
    }
}

#[test]
fn a_search_that_stops_proves_its_bound() {
    let folder = generated("clique 60 10 1");
    for options in [
        "--node-limit 3000",
        "--gap 1%",
        "--time-limit 0.05",
        "--time-limit 0",
        "--node-limit 50 --weights 1,2,3,4,5,6,7,8,9,10",
        "--node-limit 50 --maximize --regret",
        "--node-limit 20 --root 1 --max-depth 3 --regret",
    ] {
        let proved = certified(&folder, options);
        assert!(proved["bound"].is_number() && proved["status"] != "optimal");
    }
}

#[test]
fn having_no_tree_is_proved() {
    let apart = Folder::with("source,target,cost\na,b,1\nc,d,1\n");
    let clique = generated("clique 12 3 1");
    for (folder, options) in [
        (&apart, ""),
        (&apart, "--regret"),
        (&clique, "--max-degree 1"),
        (&clique, "--root 1 --max-depth 2 --max-children 2"),
        (&clique, "--require 1,2 --require 2,3 --require 1,3"),
    ] {
        assert_eq!(certified(folder, options)["status"], "infeasible");
        assert_eq!(
            check(folder, options).stdout,
            "Proved: no tree is allowed.\n"
        );
    }
    assert_eq!(certified(&apart, "--forest")["status"], "optimal");
}

#[test]
fn a_certificate_holds_only_for_its_own_input_and_options() {
    let folder = generated("clique 12 3 1");
    let options = "--weights 0.6,0.3,0.1 --max-degree 3 --forbid 1,2";
    let value = &certified(&folder, options)["value"];
    let said = format!("Proved: the certificate's tree is optimal, with value {value}.\n");
    assert_eq!(check(&folder, options).stdout, said);
    for (old, new) in [
        ("0.6,0.3", "0.5,0.4"),
        ("0.6,0.3,0.1", "6,3,1"),
        ("--max-degree 3", ""),
        ("--forbid 1,2", ""),
        ("--forbid", "--require"),
        ("--forbid", "--regret --forbid"),
        ("--forbid", "--maximize --forbid"),
    ] {
        check(&folder, &options.replace(old, new)).assert_ends(5, "another problem");
    }
    check(&folder, "--weights leximax").assert_ends(5, "does not cover leximax");

    let (network, proof) = (folder.read("net.csv"), folder.read("proof.txt"));
    folder.write("net.csv", &format!("{}0\n", network.trim_end()));
    check(&folder, options).assert_ends(5, "another problem: it has \"link ");
    folder.write("net.csv", &network);
    for (damaged, words) in [
        (&proof[..proof.len() / 4], "cut off"),
        (&proof[..proof.len() - 4], "cut off"),
        (&proof.replacen("done\n", "", 1), "proof.txt: line "),
        (&network, "not an owatree certificate"),
    ] {
        folder.write("proof.txt", damaged);
        check(&folder, options).assert_ends(5, words);
    }
    folder.write("proof.txt", &proof.replace('\n', "\r\n"));
    assert_eq!(check(&folder, options).stdout, said);
    fs::remove_file(folder.path("proof.txt")).unwrap();
    check(&folder, options).assert_ends(2, "cannot read proof.txt");
}

#[test]
fn what_is_not_covered_is_refused_and_no_file_is_touched() {
    let folder = generated("clique 6 2 1");
    folder.run("solve net.csv -o tree.csv").assert_ends(0, "");
    folder.write("capacity.csv", "subset,capacity\ns1,0.8\ns2,0.5\ns1+s2,1\n");
    folder.write("long.csv", "u,v,a\nx,y,0.1234567890123456\ny,z,123456.7\n");
    folder.write("proof.txt", "old");
    for (arguments, words) in [
        ("net.csv --weights leximax", "leximax"),
        ("net.csv --importance 1,2", "--importance"),
        ("net.csv --capacity capacity.csv", "a --capacity"),
        (
            "net.csv --current tree.csv --max-changes 1",
            "--max-changes",
        ),
        ("net.csv --best 2", "--best"),
        ("net.csv --method mip", "any method but --method auto"),
        ("net.csv --threads 2", "--threads"),
        ("net.csv --device board", "a --device"),
        (
            "long.csv --root x --regret --max-stretch 2",
            "--regret with --max-stretch",
        ),
    ] {
        (folder.run(&format!("solve {arguments} {PROOF}")))
            .assert_ends(2, &format!("does not cover {words}"));
    }
    for (options, words) in [
        ("--certificate net.csv", "also an input"),
        ("--certificate tree.csv", "looks like an input"),
        ("--certificate -", "a file of its own"),
        ("--certificate gone/proof.txt", "folder does not exist"),
        ("--certificate proof.txt -o proof.txt", "a file of its own"),
    ] {
        (folder.run(&format!("solve net.csv {options}"))).assert_ends(2, words);
    }
    assert_eq!(folder.read("proof.txt"), "old");
}

#[test]
fn a_proof_that_cannot_be_kept_leaves_the_old_file_and_still_gives_the_tree() {
    let folder = generated("clique 60 10 1");
    folder.write("proof.txt", "old");
    let mut command = folder.command(&format!("solve net.csv --json --node-limit 50000 {PROOF}"));
    let ran = Ran::from(command.env("TMPDIR", folder.path("gone")).output().unwrap());
    ran.assert_ends(1, "temporary file");
    assert_eq!(ran.json()["status"], "feasible");
    assert_eq!(folder.read("proof.txt"), "old");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}
