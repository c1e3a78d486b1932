//! Energy, limits on load, and radios that hop.

use serde_json::{Value, json};

use crate::command::Folder;

/// Both relays reach c, d and e. The mean costs are 1 to a, and 1.5 to b.
const TWO_RELAYS: &str = "source,target,day,night
a,gw,1,3\nb,gw,2,2\nc,a,1,1\nc,b,1,2\nd,a,1,1\nd,b,2,1\ne,a,1,1\ne,b,1,2\n";

fn of_node<'v>(plan: &'v Value, node: &str, field: &str) -> &'v Value {
    let mut routes = plan["routes"].as_array().unwrap().iter();
    &routes.find(|route| route["node"] == node).unwrap()[field]
}

#[test]
fn energy_is_what_a_node_sends_and_receives() {
    let folder = Folder::with(TWO_RELAYS);
    let plan = folder.solve("--root gw --objective energy --receive-cost 0.25");
    // Of 6.5, 4.25, 1, 1 and 1.5, half the worst and half the mean.
    assert_eq!(
        (&plan["status"], &plan["value"]),
        (&json!("optimal"), &json!(4.675))
    );
    assert_eq!(plan["busiest"], json!({"node": "a", "energy": 6.5}));
    assert_eq!(
        plan["baselines"]["shortest_paths"]["busiest"]["energy"],
        8.75
    );
    assert_eq!(of_node(&plan, "b", "energy"), 4.25);
    let totals = plan["totals"].as_array().unwrap();
    assert_eq!(totals.iter().filter_map(Value::as_f64).sum::<f64>(), 27.0);

    let paths = folder.solve("--root gw --objective paths --weights mean");
    assert_eq!(of_node(&paths, "a", "energy"), 8);
    assert_eq!(
        of_node(&folder.solve("--root gw"), "a", "energy"),
        &Value::Null
    );
    let text = folder
        .run("solve net.csv --root gw --objective energy")
        .stdout;
    assert!(text.contains("The busiest ranked node is a, with an energy of 6. On shortest paths it is a, with an energy of 8."), "{text}");
}

#[test]
fn mains_power_and_traffic_change_who_is_spared() {
    let folder = Folder::with(TWO_RELAYS);
    folder.write("nodes.csv", "node,mains,traffic\nb,yes,\nc,,0.5\n");
    let energy = "--root gw --objective energy --nodes nodes.csv";
    assert_eq!(
        folder.solve(&format!("{energy} --weights worst"))["value"],
        2
    );
    assert_eq!(
        folder.solve(&format!("{energy} --weights mean"))["value"],
        1.4375
    );
    folder.write("nodes.csv", "node,mains\na,1\nb,1\nc,1\nd,1\ne,1\n");
    let plan = folder.solve(energy);
    assert_eq!(
        (&plan["status"], &plan["value"]),
        (&json!("optimal"), &json!(0))
    );
}

#[test]
fn of_trees_with_one_value_the_plan_has_the_shorter_paths() {
    let folder = Folder::with("source,target,etx\nr,b,2\nr,c,2\nb,c,1\nr,a,1\n");
    folder.write("nodes.csv", "node,mains\nb,yes\nc,yes\n");
    let energy = "--root r --objective energy --nodes nodes.csv";
    assert_eq!(folder.solve(energy)["totals"], json!([5]));
    // A plan with energies reads back as the present tree.
    for _ in 0..2 {
        folder.solve(&format!("{energy} --state plan.csv"));
    }
    assert!(folder.read("plan.csv").contains(",load,energy,"));
    folder
        .run(&format!("solve net.csv {energy} --scale etx=2"))
        .assert_ends(2, "give --receive-cost");

    // Over b, the path of c is as long and has fewer hops, but b has no energy to spare.
    folder.write(
        "net.csv",
        "source,target,cost\nr,x,1\nx,y,1\ny,c,3\nr,b,4\nb,c,1\n",
    );
    let plan = folder.solve("--root r --objective energy --weights worst");
    assert_eq!(
        (&plan["value"], &plan["parents"]["c"]),
        (&json!(4), &json!("y"))
    );
}

#[test]
fn a_limit_on_load_holds_under_every_objective_and_for_backups() {
    let folder = Folder::with(TWO_RELAYS);
    for objective in ["links", "paths", "energy"] {
        let plan = folder.solve(&format!(
            "--root gw --objective {objective} --weights mean --max-load 2"
        ));
        assert_eq!(
            [of_node(&plan, "a", "load"), of_node(&plan, "b", "load")],
            [2, 1]
        );
        let routes = plan["routes"].as_array().unwrap();
        assert!(
            routes
                .iter()
                .all(|route| route["parent"] != "b" || route["backup"] != "a")
        );
    }
    let none = folder.run("solve net.csv --root gw --max-load 1.9");
    none.assert_ends(3, "no tree obeys --max-load 1.9");
    folder.write("nodes.csv", "node,max_load\nb,3\n");
    let own = folder.solve("--root gw --max-load 0 --nodes nodes.csv");
    assert_eq!(of_node(&own, "b", "load"), 3);
}

#[test]
fn a_load_that_only_rounding_allows_is_not_allowed() {
    let folder = Folder::with(TWO_RELAYS);
    folder.write(
        "traffic.csv",
        "node,traffic\nc,0.10000000000000001\nd,0.2\ne,0.7\n",
    );
    for objective in ["links", "paths"] {
        let plan = folder.solve(&format!(
            "--root gw --objective {objective} --traffic traffic.csv --max-load 1"
        ));
        assert_eq!(plan["status"], "optimal");
        assert_ne!(of_node(&plan, "b", "load"), 0);
    }
}

#[test]
fn what_energy_and_loads_cannot_do_is_refused() {
    let folder = Folder::with(TWO_RELAYS);
    for (options, words) in [
        ("--objective energy", "--objective energy needs a --root"),
        ("--max-load 2", "--max-load needs a --root"),
        (
            "--root gw --objective energy --weights 2,1",
            "takes centdian, worst",
        ),
        (
            "--root gw --objective energy --weights worst:6",
            "K must be from 1",
        ),
        ("--root gw --objective energy --regret", "cannot go with"),
        (
            "--root gw --objective energy --receive-cost=-1",
            "must not be negative",
        ),
        (
            "--root gw --objective energy --certificate proof.txt",
            "--objective energy",
        ),
        (
            "--root gw --max-load 2 --certificate proof.txt",
            "--max-load",
        ),
        ("--root gw --hopping", "--hopping does not apply"),
    ] {
        let ran = folder.run(&format!("solve net.csv {options}"));
        assert!(
            ran.exit == 2 && ran.stderr.contains(words),
            "{options}: {}",
            ran.stderr
        );
    }
}

#[test]
fn a_radio_that_hops_gets_the_mean_chance_of_its_channels() {
    // Channel 11 has three times the rows, and still counts once.
    let mut log = "time,source,target,channel,pdr\n".to_owned();
    for (hour, channel, ratio) in [
        (0, 11, 1.0),
        (1, 11, 1.0),
        (2, 26, 0.5),
        (12, 11, 1.0),
        (13, 26, 0.5),
    ] {
        log += &format!("{},a,gw,{channel},{ratio}\n", 1_700_006_400 + 3600 * hour);
    }
    let folder = Folder::with(&log);
    let plan = folder.solve("--root gw --hopping --objective energy");
    assert_eq!(
        (&plan["totals"], of_node(&plan, "gw", "energy")),
        (&json!([205]), &json!(128))
    );
    assert_eq!(
        folder.solve("--hopping --hours 12")["totals"],
        json!([205, 205])
    );
    assert_eq!(
        folder.solve("--hopping --window 2h")["totals"],
        json!([128, 512, 205])
    );
    assert_eq!(
        folder.solve("--hopping --scenarios 26")["totals"],
        json!([512])
    );
    folder.write(
        "net.csv",
        "time,source,target,channel,etx\n0,a,gw,11,1\n9,a,gw,26,3\n",
    );
    let plan = folder.solve("--root gw --hopping --objective energy");
    assert_eq!(
        (&plan["totals"], of_node(&plan, "gw", "energy")),
        (&json!([1.5]), &json!(1))
    );
}
