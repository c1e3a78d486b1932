//! What a program can tell from a plan or an error without reading its words.

use owatree::read::ReadOptions;
use owatree::{
    Cause, LinkName, Method, Network, Obstacle, OptionName, Request, Status, Stop, Violation,
    Weights,
};

use crate::brute::Case;
use crate::seeded::seeds;

fn network(rows: &str) -> Network {
    ReadOptions::new()
        .read_bytes("net.csv", format!("u,v,day\n{rows}"))
        .unwrap()
        .network
}

const ROWS: &str = "a,b,1\nb,c,1\na,c,5\nc,d,1\nc,d,2";

#[test]
fn an_error_has_its_cause() {
    let (new, link) = (Request::new, LinkName::ends);
    for (request, cause) in [
        (new().max_depth(1), Cause::Options),
        (new().max_degree(2).method(Method::Mip), Cause::Options),
        (new().weights(Weights::Worst(3)), Cause::Criterion),
        (new().root("z"), Cause::NoSuchNode),
        (new().require(link("a", "d")), Cause::NoSuchLink),
        (new().require(link("c", "d")), Cause::AmbiguousLink),
        (new().current([1, 2, 3].map(LinkName::row)), Cause::NotATree),
        (new().device("no such port"), Cause::Device),
    ] {
        assert_eq!(request.solve(&network(ROWS)).unwrap_err().cause(), cause);
    }
    let huge = network("a,b,1\nb,c,900000000000000001");
    assert_eq!(new().solve(&huge).unwrap_err().cause(), Cause::OutOfRange);
}

#[test]
fn a_readers_error_has_its_cause() {
    let new = ReadOptions::new;
    let wide = format!("u,v{}\n", ",w".repeat(100_000));
    for (options, file, cause) in [
        (new(), "u,v,w\na,b,1\nb,c,1,2,3", Cause::Malformed),
        (new(), "u;v;w\na;b;1.234", Cause::AmbiguousFile),
        (new().hours(6), "u,v,w\na,b,1", Cause::Options),
        (new().scenarios(["x"]), "u,v,w\na,b,1", Cause::Options),
        (new().exclude(["z"]), "u,v,w\na,b,1", Cause::NoSuchNode),
        (new(), &wide, Cause::TooLarge),
    ] {
        let error = options.read_bytes("net.csv", file).unwrap_err();
        assert_eq!(error.cause(), cause, "{error}");
    }
    let error = new().read_files(&["no such file"]).unwrap_err();
    assert_eq!(error.cause(), Cause::Unreadable);
}

#[test]
fn a_tree_that_breaks_a_rule_has_its_violation() {
    let (network, chain) = (network(ROWS), [1, 2, 4].map(LinkName::row));
    let rooted = || Request::new().root("a");
    for (request, violation) in [
        (rooted().max_depth(2), Violation::Depth(3)),
        (rooted().leaf("b"), Violation::Children(1)),
        (rooted().require(LinkName::row(3)), Violation::Required(2)),
        (rooted().forbid(LinkName::row(4)), Violation::Forbidden(3)),
    ] {
        let plan = request.evaluate(&network, &chain).unwrap();
        assert_eq!(
            (plan.violation(), plan.stop()),
            (Some(violation), Stop::Proof)
        );
        let broken = plan.baselines().iter().map(|baseline| baseline.violation());
        assert!(
            broken.eq(plan
                .baselines()
                .iter()
                .map(|baseline| baseline.breaks().and(Some(violation))))
        );
    }
    let plan = rooted().max_depth(1).solve(&network).unwrap();
    assert_eq!(
        (plan.status(), plan.stop()),
        (Status::Infeasible, Stop::Proof)
    );
}

#[test]
fn a_problem_without_a_tree_has_its_obstacle() {
    use {Obstacle::*, Violation::*};
    let (new, row) = (Request::new, LinkName::row);
    let rooted = || new().root("a");
    for (request, obstacle) in [
        (new().forbid(row(4)).forbid(row(5)), Disconnected),
        (
            new().forbid(row(2)).require(row(2)),
            Unavoidable(Forbidden(1)),
        ),
        (
            new().require(row(4)).require(row(5)),
            Unavoidable(Required(4)),
        ),
        (new().current([row(1)]).max_changes(1), Unavoidable(Changes)),
        (new().max_degree(1), Unavoidable(Degree(2))),
        (rooted().leaf("c"), Unavoidable(Children(2))),
        (rooted().max_depth(1), Unavoidable(Depth(3))),
        (rooted().leaf("b").max_stretch(1), Unavoidable(Length(2))),
        (rooted().leaf("a"), Unreachable(1)),
        (rooted().max_depth(2).max_children(1), NoRoom),
        (rooted().require(row(3)).max_stretch(1), Rules),
    ] {
        assert_eq!(
            request.solve(&network(ROWS)).unwrap().obstacle(),
            Some(obstacle)
        );
    }
    let arcs = ReadOptions::new()
        .directed(owatree::Direction::Down)
        .read_bytes("net.csv", "u,v,day\na,b,1\nc,b,1");
    let arcs = arcs.unwrap().network;
    assert_eq!(
        rooted().solve(&arcs).unwrap().obstacle(),
        Some(Unreachable(2))
    );
}

/// As a Python binding would spell an option.
fn keyword(option: OptionName<'_>) -> String {
    let name = option.name.replace('-', "_");
    (option.value).map_or(format!("`{name}`"), |value| format!("`{name}={value}`"))
}

#[test]
fn a_front_end_spells_options_and_never_the_users_text() {
    let network = network("--root,--leaf,1\n--leaf,--max-depth 1,1");
    let rooted = || Request::new().root("--root");
    let messages = |spelling: owatree::Spelling| {
        let plan = |request: Request| {
            let mut plan = request.solve(&network).unwrap();
            plan.spell(spelling);
            plan
        };
        let error = |request: Request| {
            request
                .solve(&network)
                .unwrap_err()
                .message()
                .spelled(spelling)
                .to_string()
        };
        [
            error(rooted().leaf("--best")),
            error(rooted().traffic("--leaf", 2)),
            plan(rooted().max_depth(1)).reason().unwrap().to_owned(),
            plan(rooted().best(2)).notes()[0].to_string(),
        ]
    };
    assert_eq!(
        messages(keyword),
        [
            "`leaf`: there is no node \"--best\"",
            "`traffic` weighs paths, so it needs `objective=paths`, `objective=energy` or `max_load`",
            "`max_depth=1` cannot be met: \"--max-depth 1\" is at least 2 hops from a root",
            "`best=2`: the request allows only 1 tree",
        ]
    );
    assert_eq!(
        messages(|option| option.to_string())[1],
        "--traffic weighs paths, so it needs --objective paths, --objective energy or --max-load"
    );
}

#[test]
fn no_seeded_plan_names_a_flag_in_another_spelling() {
    let mut spelled = 0;
    for (mut case, mut dice) in seeds().map(Case::plain) {
        case.add_any_rules(&mut dice);
        let (network, mut json) = (case.network(), Vec::new());
        let mut plan = case.request().solve(&network).unwrap();
        plan.spell(keyword);
        plan.write(owatree::Format::Json, &mut json).unwrap();
        let json = String::from_utf8(json).unwrap();
        assert!(!json.contains("--"), "{json}");
        assert_eq!(
            plan.obstacle().is_some(),
            plan.status() == Status::Infeasible
        );
        spelled += u64::from(json.contains('`'));
    }
    assert!(spelled * 4 > seeds().end, "only {spelled} name an option");
}

#[test]
fn no_reader_names_a_flag_in_another_spelling() {
    let (new, mut spelled) = (ReadOptions::new, std::collections::HashSet::new());
    for file in std::fs::read_dir("tests/solve/misread").unwrap() {
        let path = [file.unwrap().path()];
        for options in [
            new().maximize(false),
            new().hours(6),
            new().tries(2),
            new().exclude(["z"]),
            new().scale("z", 2),
            new().directed(owatree::Direction::Up),
        ] {
            let messages = options
                .read_files(&path)
                .map_or_else(|error| vec![error.message()], |reading| reading.notes);
            for message in messages.iter().map(|message| message.spelled(keyword)) {
                assert!(!message.contains("--"), "{message}");
                spelled.extend(message.split('`').skip(1).step_by(2).map(str::to_owned));
            }
        }
    }
    assert!(spelled.len() > 15, "only {spelled:?} were named");
}

#[test]
fn a_limit_that_leaves_rounding_unsettled_is_the_reason_for_stopping() {
    let stop = |rows: &str, request: Request| {
        let file = format!("u,v,x,y\n{rows}");
        let network = ReadOptions::new()
            .read_bytes("net.csv", file)
            .unwrap()
            .network;
        let plan = request.solve(&network).unwrap();
        (plan.status(), plan.stop())
    };
    let wide = "a,b,3.5e9,9.5e9\na,c,6.5e-12,3.5e-8\nb,c,1.5e-12,1.5e-9";
    assert_eq!(stop(wide, Request::new()), (Status::Optimal, Stop::Proof));
    assert_eq!(
        stop(wide, Request::new().certify(true).node_limit(1)),
        (Status::Feasible, Stop::Nodes)
    );
    let long = "a,b,0.6074299110948179,0.23357109614697547\na,c,0.8647767439340015,0.020481785066310598\nb,c,0.8852550461906246,0.7407454042283365";
    let request = Request::new().regret(true).root("a").max_children(1);
    assert_eq!(
        stop(long, request.node_limit(0)),
        (Status::Feasible, Stop::Nodes)
    );
}
