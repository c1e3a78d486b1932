//! Floats with all their digits, as NumPy writes them.

use fastrand::Rng;

use crate::certificates::certified;
use crate::command::{Folder, number};

const PATHS: &str = "--root 0 --objective paths --traffic traffic.csv";

/// A sparse network with three scenarios, and each node's traffic.
fn network(nodes: usize, seed: u64, figure: [fn(&mut Rng) -> String; 2]) -> Folder {
    let ([cost, traffic], rng) = (figure, &mut Rng::with_seed(seed));
    let (mut links, mut rows) = ("u,v,a,b,c\n".to_owned(), "node,traffic\n".to_owned());
    for node in 1..nodes {
        for _ in 0..node.min(3) {
            let costs = [(); 3].map(|()| cost(rng)).join(",");
            links += &format!("{node},{},{costs}\n", rng.usize(..node));
        }
        rows += &format!("{node},{}\n", traffic(rng));
    }
    let folder = Folder::with(&links);
    folder.write("traffic.csv", &rows);
    folder
}

fn whole(rng: &mut Rng) -> String {
    rng.u32(1..=100).to_string()
}

fn float(rng: &mut Rng) -> String {
    (0.1 + rng.f64()).to_string()
}

/// More digits than a cost is read to.
fn savetxt(rng: &mut Rng) -> String {
    format!("{:.18e}", 0.1 + rng.f64())
}

#[test]
fn a_finished_search_is_optimal_and_its_certificate_proves_that() {
    let weights = "--weights 0.6229016948897019,0.3417869892607294,0.0951935655656966";
    let importance = "--importance 0.9424502837770503,0.7398985747399307,0.922324996665417";
    for (seed, nodes) in (0..).zip([3, 3, 8, 25]) {
        for cost in [whole, float, savetxt] {
            let folder = network(nodes, seed, [cost, float]);
            for options in [
                weights.to_owned(),
                PATHS.to_owned(),
                format!("{PATHS} {weights} --max-children 4"),
                format!("{PATHS} --max-stretch 1.1"),
            ] {
                let proved = certified(&folder, &options);
                let listed = folder.solve(&format!("{options} --best 2"));
                let excess = number(&proved["value"]) / number(&listed["value"]) - 1.0;
                assert!(
                    proved["status"] == "optimal" && excess < 1e-9,
                    "{options}: {proved}"
                );
            }
            assert_eq!(
                folder.solve(&format!("{weights} {importance}"))["status"],
                "optimal"
            );
        }
    }
}

#[test]
fn regrets_of_float_costs_are_certified() {
    let folder = network(12, 1, [float, whole]);
    for options in [
        "--regret",
        "--regret --maximize",
        &format!("--regret {PATHS}"),
    ] {
        assert_eq!(certified(&folder, options)["status"], "optimal");
    }
}

#[test]
fn a_certificate_is_held_against_the_floats_of_the_input() {
    let folder = network(8, 1, [float, float]);
    let bound = number(&certified(&folder, PATHS)["bound"]);
    let (traffic, check) = (
        folder.read("traffic.csv"),
        "check net.csv --json --certificate proof.txt",
    );
    let figure = traffic.lines().last().unwrap().split_once(',').unwrap().1;
    let with_less = |less: f64| {
        let lower = (figure.parse::<f64>().unwrap() - less).to_string();
        folder.write("traffic.csv", &traffic.replace(figure, &lower));
        folder.run(&format!("{check} {PATHS}"))
    };
    assert!(number(&with_less(1e-13).tree()["bound"]) < bound);
    with_less(1e-6).assert_ends(5, "another problem");
}

#[test]
fn countless_ties_do_not_hide_a_proof() {
    let folder = network(60, 1, [|_| (1.0_f64 / 0.7).to_string(), float]);
    assert_eq!(folder.solve(PATHS)["status"], "optimal");
}

#[test]
fn long_traffic_takes_no_more_nodes_than_short() {
    let bytes = |rng: &mut Rng| rng.u32(1..).to_string();
    for (nodes, limit) in [(300, ""), (40, "--max-children 3")] {
        for traffic in [whole, float, bytes] {
            let folder = network(nodes, 1, [whole, traffic]);
            let plan = folder.solve(&format!("{PATHS} {limit} --node-limit 5000"));
            assert_eq!(plan["status"], "optimal", "{nodes}: {}", plan["gap"]);
        }
    }
}

#[test]
fn the_unit_of_traffic_does_not_blunt_the_bound() {
    for seed in 0..8 {
        let (folder, rng) = (
            network(300, seed, [whole, float]),
            &mut Rng::with_seed(seed),
        );
        // Radios on a plane, whose long paths share many links.
        let places: Vec<_> = (0..300).map(|_| [rng.f64(), rng.f64()]).collect();
        let mut links = "u,v,a,b,c\n".to_owned();
        for (node, [x, y]) in places.iter().enumerate() {
            for (other, place) in places[..node].iter().enumerate() {
                let distance = f64::hypot(x - place[0], y - place[1]);
                if distance < 0.12 {
                    let costs = [(); 3]
                        .map(|()| (128.0 + 3000.0 * distance * rng.f64()).round().to_string());
                    links += &format!("{node},{other},{}\n", costs.join(","));
                }
            }
        }
        folder.write("net.csv", &links);
        for criterion in ["--weights 0.6,0.3,0.1", "--regret"] {
            let plan = folder.solve(&format!("{PATHS} {criterion} --node-limit 3000"));
            assert_eq!(
                plan["status"], "optimal",
                "{seed} {criterion}: {}",
                plan["gap"]
            );
        }
    }
}

#[test]
fn rounding_hides_no_regret_from_the_checker() {
    let folder =
        Folder::with("u,v,x,y\n0,a,1,1\n0,b,2000000,2000000\n0,b,1,1000000\n0,b,1000000,1\n");
    folder.write(
        "traffic.csv",
        "a,1000000.1234567891\nb,0.00001234567890123\n",
    );
    let options = format!("{PATHS} --regret --weights worst --certificate proof.txt");
    assert!(number(&folder.solve(&options)["value"]) > 12.0);
    let proved = folder
        .run(&format!("check net.csv --json {options}"))
        .tree();
    assert!(
        proved["status"] == "feasible" && proved["value"].is_null(),
        "{proved}"
    );
}

#[test]
fn float_traffic_leaves_room_for_a_huge_cost() {
    let folder = network(5, 1, [float, float]);
    let value = number(&folder.solve(PATHS)["value"]);
    folder.write(
        "net.csv",
        &(folder.read("net.csv") + "0,4,1e12,1e12,1e12\n"),
    );
    assert!((number(&folder.solve(PATHS)["value"]) / value - 1.0).abs() < 1e-9);
}
