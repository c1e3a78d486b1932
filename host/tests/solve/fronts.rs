//! Fronts against brute force and published ones, and as the command gives them.

use std::collections::BTreeSet;
use std::ops::Add;
use std::path::Path;

use owatree::read::ReadOptions;
use owatree::{Family, Figure, Request, Status, Weights};
use owatree_tests::brute;
use serde_json::json;

use crate::brute::Case;
use crate::command::Folder;
use crate::samples::whole_case;
use crate::seeded::{is, seeds};

/// The losses, or their running sums from the worst down.
fn key<T: Ord + Clone + Add<Output = T>>(mut losses: Vec<T>, is_lorenz: bool) -> Vec<T> {
    if is_lorenz {
        losses.sort_by(|one, other| other.cmp(one));
        (1..losses.len()).for_each(|at| losses[at] = losses[at].clone() + losses[at - 1].clone());
    }
    losses
}

/// Sorted, and each once.
fn undominated<T: Ord>(points: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    let mut kept: Vec<Vec<T>> = Vec::new();
    for point in points.collect::<BTreeSet<_>>() {
        if !(kept.iter().rev())
            .any(|other| other.iter().zip(&point).all(|(other, own)| other <= own))
        {
            kept.push(point);
        }
    }
    kept
}

#[test]
fn fronts_agree_under_any_rules() {
    let mut points = 0;
    for seed in seeds() {
        let ((mut case, mut dice), is_lorenz) = (Case::sized(seed, 4, 6), seed % 3 == 0);
        case.add_any_rules(&mut dice);
        if dice.below(4) == 0 {
            case.add_budgets(&mut dice);
        }
        let (network, trees) = (case.network(), case.trees());
        let front = (case.rules().lorenz(is_lorenz).front(&network))
            .unwrap_or_else(|error| panic!("{error}: {case:?}"));
        let point_of = |tree: &Vec<usize>| {
            let losses = case
                .totals(tree)
                .into_iter()
                .map(|total| if case.maximize { -total } else { total });
            key(losses.collect(), is_lorenz)
        };
        let mut found = Vec::new();
        for point in front.points() {
            let tree = point.links.iter().map(|&link| link as usize).collect();
            assert!(trees.contains(&tree), "{case:?}");
            assert!(
                (point.totals.iter().zip(case.totals(&tree)))
                    .all(|(total, exact)| is(total, &exact))
            );
            found.push(point_of(&tree));
        }
        found.sort();
        match front.status() {
            Status::Feasible => assert!(case.has_long_numbers(), "{case:?}"),
            status => {
                assert_eq!(status == Status::Infeasible, trees.is_empty(), "{case:?}");
                assert_eq!(found, undominated(trees.iter().map(point_of)), "{case:?}");
                points += found.len() as u64;
            }
        }
    }
    assert!(points > seeds().end, "only {points} points");
}

/// Large enough for many boxes, for ties in a listing, and for all trees to be fewer than the boxes.
#[test]
fn cliques_agree_with_any_number_of_scenarios() {
    let families = [Family::Clique, Family::Ties, Family::Anticorrelated];
    for (seed, (nodes, scenarios)) in
        (0..).zip([(7, 2), (7, 3), (6, 4), (5, 9), (4, 300)].repeat(4))
    {
        let network = families[seed % 3]
            .generate(nodes, scenarios, seed as u64)
            .unwrap();
        let (mut case, is_lorenz) = (whole_case(&network, vec![1; scenarios]), seed % 4 == 3);
        let mut request = Request::new().lorenz(is_lorenz);
        if seed >= 15 {
            (case.max_degree, request) = (Some(2), request.max_degree(2));
        }
        let front = request.front(&network).unwrap();
        let whole = |point: &owatree::Point| {
            point
                .totals
                .iter()
                .map(|total| total.to_f64() as i64)
                .collect()
        };
        let mut found: Vec<_> = (front.points().iter())
            .map(|point| key(whole(point), is_lorenz))
            .collect();
        found.sort();
        let trees = brute::all_trees(&case).into_iter();
        assert_eq!(front.status(), Status::Optimal, "seed {seed}");
        assert!(
            found == undominated(trees.map(|tree| key(tree.totals, is_lorenz))),
            "seed {seed}"
        );
    }
}

#[test]
fn marked_points_have_the_optimal_values() {
    let network = Family::Clique.generate(9, 3, 1).unwrap();
    let (front, mut marks) = (Request::new().front(&network).unwrap(), 0);
    for point in front.points() {
        let tree: Vec<_> = (point.links.iter())
            .map(|&link| owatree::LinkName::row(link + 1))
            .collect();
        for weights in &point.best_for {
            let plan = Request::new()
                .weights(weights.clone())
                .evaluate(&network, &tree)
                .unwrap();
            assert_eq!(plan.status(), Status::Optimal, "{weights}");
            marks += 1;
        }
    }
    assert_eq!(marks, 6);
}

#[test]
fn published_fronts_match() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data/fronts");
    for file in folder.read_dir().into_iter().flatten() {
        let path = file.unwrap().path();
        let Some(stem) = path.to_str().unwrap().strip_suffix(".front.csv") else {
            continue;
        };
        let network = ReadOptions::new()
            .read_files(&[format!("{stem}.csv")])
            .unwrap()
            .network;
        let front = Request::new().front(&network).unwrap();
        let found =
            (front.points().iter()).map(|point| format!("{},{}", point.totals[0], point.totals[1]));
        let published = std::fs::read_to_string(&path).unwrap();
        assert!(found.eq(published.lines().skip(1)), "{stem}");
    }
}

#[test]
fn the_command_writes_every_format() {
    let folder = Folder::with(
        "source,target,=day,<night>\na,b,1,9\na,b,4,4.5\na,b,5,4.5\na,b,9,1\nb,c,0,0\n",
    );
    let front = folder
        .run("front net.csv --json -o f.csv -o f.svg -o f.html")
        .tree();
    assert_eq!(front["status"], "optimal");
    assert_eq!(
        front["points"][1],
        json!({"totals": [4, 4.5], "rows": [2, 5], "best_for": ["worst", "centdian", "decreasing", "mean", "median"]})
    );
    let csv = folder.read("f.csv");
    assert!(
        csv.starts_with("point,'=day,<night>,best_for,rows\n1,1,9,best,1 5\n"),
        "{csv}"
    );
    assert!(
        ["f.svg", "f.html"]
            .iter()
            .all(|name| !folder.read(name).contains("<night>"))
    );
    assert_eq!(
        folder.run("front net.csv --json --lorenz").tree()["points"]
            .as_array()
            .unwrap()
            .len(),
        1
    );

    (folder.run("front net.csv --forbid 5 -o f.csv")).assert_ends(3, "2 parts");
    assert_eq!(folder.read("f.csv"), csv);
    (folder.run("front net.csv -o net.csv")).assert_ends(2, "also an input");
    (folder.run("front net.csv -o f.dot")).assert_ends(2, "must end in");
    (folder.run("front net.csv --root a --objective energy")).assert_ends(2, "ranks nodes");
}

#[test]
fn a_stopped_search_has_the_points_so_far() {
    let network = Family::Clique.generate(30, 5, 1).unwrap();
    let flag = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    let request = Request::new()
        .cancel_on(flag.clone())
        .on_progress(move |now| {
            flag.store(now.points > Some(0), std::sync::atomic::Ordering::Relaxed);
        });
    let front = request.front(&network).unwrap();
    assert_eq!(
        (front.status(), front.stop()),
        (Status::Feasible, owatree::Stop::Signal)
    );
    let mean = (front.points().iter()).find(|point| point.best_for.contains(&Weights::Mean));
    let best = Request::new()
        .weights(Weights::Mean)
        .solve(&network)
        .unwrap();
    let sum = |totals: &[Figure]| totals.iter().cloned().sum::<Figure>();
    assert_eq!(
        sum(&mean.unwrap().totals),
        sum(best.tree().unwrap().totals())
    );
}

#[test]
fn long_decimals_fit_beside_a_forbidden_link() {
    let folder = Folder::with(
        "source,target,a,b\nx,y,0.9343934487807243,97.01388897703868\nx,y,30.544222144330213,3.7636479371252807\n",
    );
    let front = folder
        .run("front net.csv --root x --objective paths --forbid 2 --json")
        .tree();
    assert_eq!(
        (&front["status"], &front["points"][0]["rows"]),
        (&json!("optimal"), &json!([1]))
    );
    assert!(
        front["notes"][0]
            .as_str()
            .unwrap()
            .contains("may count as equal")
    );
}
