//! Every option, declared once. The command makes its flags of this, and Python its keywords.

use std::sync::LazyLock;

use super::declaration::{Declaration, declare};
use super::value::{
    Kind, as_given, budgets, choice, duration, factors, figures, list, parsed, path, seconds,
    share, switch, takes, text, whole, word,
};
use super::{
    BACKTEST, CHECK, EVALUATE, EXPORT, FRONT, PLANNER, READ, ROUTE, SOLVE, Value, Verbs, named,
};
use crate::read::{
    Cost, DecimalMark, Directions, Layout, Measure, OneWay, ReadOptions, Trace, Zeros,
};
use crate::{Bound, Decimal, Direction, Figure, Method, Objective, Phases, Request};

/// `check` takes what `solve` had, though it does not search.
const SEARCHING: Verbs = SOLVE | EVALUATE | BACKTEST | ROUTE | CHECK;
const POSING: Verbs = SEARCHING | EXPORT;

pub static TABLE: LazyLock<Vec<Declaration>> = LazyLock::new(|| {
    let groups = [
        ("Options", 0, 0, of_one_verb()),
        ("Criterion", POSING, 0, criterion()),
        ("Rules for the tree", POSING | FRONT, 0, rules()),
        ("Changing a tree in use", POSING, 0, changes()),
        ("Search", SEARCHING, 0, search()),
        ("Phases of the paper's methods", SEARCHING, ROUTE, phases()),
        ("Reading files", POSING | READ | FRONT, 0, files()),
        (
            "Reading measurements (logs, K7, meshviewer, NetJSON)",
            POSING | READ | FRONT,
            0,
            measurements(),
        ),
        (
            "Times in a log (TIME is ISO 8601 or Unix seconds; D is 90s, 15m, 24h or 7d)",
            POSING | READ | FRONT,
            0,
            times(),
        ),
    ];
    let under = |(heading, verbs, hidden, group): (_, _, _, Vec<Declaration>)| {
        (group.into_iter()).map(move |it| Declaration {
            heading,
            ..it.also(verbs).hidden_from(hidden)
        })
    };
    groups.into_iter().flat_map(under).collect()
});

#[rustfmt::skip]
fn of_one_verb() -> Vec<Declaration> {
    let counts = &[("each", false, "What happened since the row before"), ("totals", true, "All since the node started")];
    vec![
        declare("best", whole("K"), "List the K best distinct trees")
            .request(Request::best).also(SOLVE)
            .refused_by(EVALUATE | BACKTEST | ROUTE | FRONT, |it| it.search.best.is_some()),
        declare("sensitivity", switch(), "Find what it costs to reverse the choice of each link")
            .request(Request::sensitivity).also(SOLVE)
            .refused_by(EVALUATE | BACKTEST | ROUTE | FRONT, |it| it.search.sensitivity),
        declare("lorenz", switch(), "Keep only the points that suit weights that fall from the worst total to the best")
            .request(Request::lorenz).also(FRONT)
            .refused_by(SOLVE | EVALUATE | BACKTEST | ROUTE, |it| it.search.lorenz),
        declare("certificate", as_given(Kind::Path, "FILE"), "Write a proof of the result, which `owatree check` verifies")
            .sets(|it, value| {
                it.request.search.certify = !matches!(value, Value::Switch(false));
                it.certificate = if let Value::Path(path) = value { Some(path) } else { None };
            })
            .also(SOLVE).refused_by(EVALUATE | FRONT, |it| it.search.certify),
        declare("state", path(Kind::Path, "FILE"), "As --current if the file exists; the new plan then replaces it, whole or not at all")
            .sets(|it, path| it.state = Some(path)).also(SOLVE),
        declare("tree", as_given(Kind::Tree, "TREE"), "The tree to score: a CSV of links, an earlier JSON result, or a meshviewer file with its routes")
            .sets(|it, tree| it.tree = Some(tree)).also(EVALUATE),
        declare("train", duration(), "How much of the log each plan is made from, as 90s, 15m, 24h or 7d")
            .sets(|it, length| it.train = Some(length)).also(BACKTEST),
        declare("test", duration(), "How much of what follows it is scored on; each fold starts this much later")
            .sets(|it, length| it.test = Some(length)).also(BACKTEST),
        declare("max-nodes", whole("N"), "The most nodes that the planner holds [default: all of a file's; 1024 for a stream, or 64 on a device]")
            .request(Request::max_nodes).also(ROUTE),
        declare("max-links", whole("N"), "The most links that it holds [default: all of a file's; 16384 for a stream; on a device, what fits]")
            .request(Request::max_links).also(ROUTE),
        declare("weak-cost", parsed::<Decimal>(Kind::Cost, "COST"), "Avoid links from this cost on, unless a shortest path needs them; 0 for none [default: 1.625 transmissions for energy]")
            .request(Request::weak_cost).also(ROUTE | PLANNER),
        declare("counts", choice("KIND", counts), "What attempts and acks count [default: totals if they keep rising]")
            .reading(ReadOptions::running_totals).also(ROUTE),
    ]
}

#[rustfmt::skip]
fn criterion() -> Vec<Declaration> {
    let objectives = &[
        ("links", Objective::Links, "The tree's links"),
        ("paths", Objective::Paths, "Every node's path to its root"),
        ("energy", Objective::Energy, "What each node spends on sending and receiving; the weights rank the nodes"),
    ];
    vec![
        declare("weights", parsed(Kind::ByRank, "WEIGHTS"), "From the worst total to the best: numbers such as 0.6,0.3,0.1, or decreasing, worst, worst:K, cvar:A, centdian, mean, median, best, trimmed:K, hurwicz:A or leximax [default: decreasing, but centdian for energy]")
            .request(Request::weights).also(PLANNER).refused_by(FRONT, |it| it.goal.weights.is_some()),
        declare("importance", takes(Kind::ByScenario, "NUMBERS", figures), "How likely or important each scenario is, in column order (WOWA)")
            .request(Request::importance).also(PLANNER).refused_by(FRONT, |it| it.goal.importance.is_some()),
        declare("capacity", as_given(Kind::BySubset, "FILE"), "A Choquet integral in place of weights: a CSV of subset,capacity or subset,mass")
            .with_network(named::capacity).also(PLANNER).refused_by(FRONT, |it| it.goal.capacity.is_some()),
        declare("regret", switch(), "Judge each total less the best that its scenario allows")
            .request(Request::regret).also(PLANNER).refused_by(FRONT, |it| it.goal.regret),
        declare("maximize", switch(), "Costs are gains, and link qualities stay as they are; the worst total is the smallest")
            .request(Request::maximize).also(READ | FRONT)
            .refused_by(BACKTEST | ROUTE, |it| it.goal.maximize),
        declare("objective", choice("OBJECTIVE", objectives), "What is summed [default: links, but paths for route and backtest]")
            .request(Request::objective).also(PLANNER | FRONT),
        declare("receive-cost", parsed::<Decimal>(Kind::Cost, "COST"), "The energy of receiving a unit of traffic [default: one perfect transmission if the input says what that costs, else 0]")
            .request(Request::receive_cost).also(PLANNER),
        declare("traffic", as_given(Kind::ByNode, "FILE"), "What each node sends, if not 1: a CSV of node,traffic")
            .with_network(named::traffic).also(FRONT),
    ]
}

#[rustfmt::skip]
fn rules() -> Vec<Declaration> {
    vec![
        declare("require", as_given(Kind::Links, "LINK"), "A link that the tree must have, as A,B or as its row number; repeatable")
            .with_network(|it, links, network| Ok(named::links("require", links, network)?.fold(it, Request::require))),
        declare("forbid", as_given(Kind::Links, "LINK"), "A link that the tree must not have; repeatable")
            .with_network(|it, links, network| Ok(named::links("forbid", links, network)?.fold(it, Request::forbid))),
        declare("budget", takes(Kind::Factors, "NAME=B", budgets), "The tree's total in this column is at most B; the column is no scenario unless --scenarios names it; repeatable")
            .sets(|it, budgets| it.request.goal.budgets.extend(budgets))
            .refused_by(BACKTEST | ROUTE, |it| !it.goal.budgets.is_empty()),
        declare("root", list(Kind::Nodes, "NODE"), "A gateway, which turns the result into a parent table; repeatable")
            .request(|it, nodes| nodes.into_iter().fold(it, Request::root)),
        declare("leaf", list(Kind::Nodes, "NODE"), "A node that may have no children; repeatable")
            .request(|it, nodes| nodes.into_iter().fold(it, Request::leaf)),
        declare("nodes", as_given(Kind::NodeTable, "FILE"), "A table with node and any of root, leaf, traffic, max_children, max_degree, max_depth, max_load, mains, name, x, y, lat, lon")
            .with_network(named::nodes),
        declare("gateways", switch(), "Make a root of every node that the input marks as a gateway")
            .with_network(named::gateways).hidden_from(BACKTEST | ROUTE),
        declare("max-depth", whole("D"), "The most hops from a root")
            .request(Request::max_depth).also(PLANNER),
        declare("max-children", whole("C"), "The most children of any node, roots included")
            .request(Request::max_children).also(PLANNER),
        declare("max-degree", whole("D"), "The most links at any node; needs no root")
            .request(Request::max_degree).also(PLANNER),
        declare("max-load", parsed::<Figure>(Kind::Number, "L"), "The most traffic that any node but a root relays for others")
            .request(Request::max_load).also(PLANNER),
        declare("max-stretch", parsed::<Figure>(Kind::Number, "S"), "Each node's path, summed over the scenarios, costs at most S times the least that it could")
            .request(Request::max_stretch).also(PLANNER),
        declare("forest", switch(), "Accept a network in several parts, and find a tree in each")
            .request(Request::forest).refused_by(ROUTE, |it| it.goal.forest),
    ]
}

#[rustfmt::skip]
fn changes() -> Vec<Declaration> {
    vec![
        declare("current", as_given(Kind::Tree, "TREE"), "The present tree: a CSV of links, or an earlier JSON result")
            .with_network(|it, tree, network| Ok(it.current(named::tree(tree, network)?))).also(FRONT)
            .refused_by(EVALUATE | BACKTEST, |it| it.goal.current.is_some()),
        declare("min-gain", parsed(Kind::Number, "GAIN"), "Keep the present tree unless the best gains this much, as 2% or in the value's units")
            .request(Request::min_gain).also(PLANNER)
            .refused_by(EVALUATE | BACKTEST | FRONT, |it| it.goal.min_gain.is_some()),
        declare("max-changes", whole("K"), "The most new links, repairs included")
            .request(Request::max_changes).also(PLANNER | FRONT)
            .refused_by(EVALUATE | BACKTEST, |it| it.goal.max_changes.is_some()),
    ]
}

#[rustfmt::skip]
fn search() -> Vec<Declaration> {
    let methods = &[
        ("auto", Method::Auto, "The fastest"),
        ("mip", Method::Mip, "Galand and Spanjaard's mixed-integer program"),
        ("bb-image", Method::BbImage, "Their branch and bound with the image-set bound"),
        ("bb-linear", Method::BbLinear, "Their branch and bound with the linear bound"),
    ];
    vec![
        declare("time-limit", text(Kind::Duration, "SECONDS", seconds), "Stop after this many seconds, reading aside, with a tree and a bound")
            .request(Request::time_limit).also(FRONT),
        declare("node-limit", whole("N"), "Stop after this many nodes of the search tree")
            .request(Request::node_limit).also(PLANNER).refused_by(FRONT, |it| it.search.node_limit.is_some()),
        declare("gap", text(Kind::Number, "GAP", share), "Stop once the value is this near the bound, as 0.01 or 1%")
            .request(Request::gap).also(PLANNER).refused_by(FRONT, |it| it.search.gap != 0.0),
        declare("threads", whole("N"), "How many threads search; 0 is all cores [default: 1, so that answers repeat]")
            .request(Request::threads).also(FRONT)
            .refused_by(ROUTE, |it| it.search.threads.is_some_and(|threads| threads != 1)),
        declare("method", choice("METHOD", methods), "How the search is done [default: auto]")
            .request(Request::method).refused_by(ROUTE | FRONT, |it| it.search.method != Method::Auto),
        declare("device", path(Kind::Path, "PATH"), "Search on a board, through a serial port or a Unix socket")
            .request(Request::device).refused_by(FRONT, |it| it.search.device.is_some()),
        declare("device-memory", whole("BYTES"), "Hold the board's tables and workspace to this size, as a smaller chip would")
            .request(Request::device_memory),
    ]
}

#[rustfmt::skip]
fn phases() -> Vec<Declaration> {
    fn change(request: Request, change: impl FnOnce(Phases) -> Phases) -> Request {
        let phases = change(request.search.phases);
        request.phases(phases)
    }
    let bounds = &[("image", Bound::Image, "The image-set bound"), ("linear", Bound::Linear, "The linear bound")];
    vec![
        declare("no-shortcuts", switch(), "Do not answer the polynomial cases at once; also for --method auto")
            .request(|it, is_off| change(it, |phases| phases.shortcuts(!is_off))),
        declare("no-preprocessing", switch(), "Do not colour links by the cut and cycle conditions")
            .request(|it, is_off| change(it, |phases| phases.preprocessing(!is_off))),
        declare("start-trees", whole("K"), "Start from the K best trees by mean cost, or 0 for none [default: 500 to 5000, by size]")
            .request(|it, trees| change(it, |phases| phases.start_trees(trees))),
        declare("shaving", choice("BOUND", bounds), "The bound that shaving uses [default: linear, or image if the weights rise]")
            .request(|it, bound| change(it, |phases| phases.shaving(Some(bound)))),
        declare("no-shaving", switch(), "Do not shave")
            .request(|it, is_off| change(it, |phases| if is_off { phases.shaving(None) } else { phases }))
            .excludes("shaving"),
    ]
}

#[rustfmt::skip]
fn files() -> Vec<Declaration> {
    let ways = &[
        ("up", Direction::Up, "Towards the root: an arc's source is the child"),
        ("down", Direction::Down, "Away from the root: an arc's source is the parent"),
    ];
    let marks = &[("point", DecimalMark::Point, "1,234.5"), ("comma", DecimalMark::Comma, "1.234,5")];
    let layouts = &[
        ("links", Layout::Links, "Two ends and their costs"),
        ("matrix", Layout::Matrix, "One node's costs to every other, or a square or a triangle whose rows wrap"),
        ("points", Layout::Points, "A label and two or three coordinates, or lat and lon; every two are a link that costs their distance"),
        ("tagged", Layout::Tagged, "A tag, as in DIMACS, and then a link"),
    ];
    let zeros = &[("cost", Zeros::Cost, "A link that costs nothing"), ("missing", Zeros::Missing, "The same as an empty cell")];
    vec![
        declare("scenarios", list(Kind::Texts, "NAMES").with_commas(), "The cost columns or scenarios to use, in this order")
            .reading(ReadOptions::scenarios),
        declare("source", word("NAME"), "The column of the links' first ends, by name or by number from 1 [default: told by the header, or else the first]")
            .reading(ReadOptions::source),
        declare("target", word("NAME"), "The column of their second ends")
            .reading(ReadOptions::target),
        declare("missing", parsed(Kind::Cost, "POLICY"), "What an empty, infinite or unmeasured cost, or a mark such as an RSSI of 0, becomes: error, drop, dead, worst or a number [default: error; dead for measurements]. route takes only drop and dead, and by default refuses a row without a value")
            .reading(ReadOptions::missing),
        declare("exclude", list(Kind::Nodes, "NODES").with_commas(), "Leave out these nodes and their links")
            .reading(ReadOptions::exclude),
        declare("ignore-absent", switch(), "Let an option or a side table name a node or link that the input lacks")
            .request(Request::ignore_absent),
        declare("directed", choice("WAY", ways), "Each row is an arc, usable one way only; measurements keep each direction's own figure")
            .reading(ReadOptions::directed).also(PLANNER),
        declare("scale", takes(Kind::Factors, "NAME=FACTOR", factors), "Multiply a scenario's costs; a negative factor turns a gain into a cost; repeatable")
            .reading(|it, factors| factors.into_iter().fold(it, |it, (name, by)| it.scale(name, by))).hidden_from(ROUTE),
        declare("max-cost", parsed::<Decimal>(Kind::Cost, "COST"), "Drop links that cost more than this in every scenario")
            .reading(ReadOptions::max_cost).hidden_from(ROUTE),
        declare("dead-cost", parsed::<Decimal>(Kind::Cost, "COST"), "The cost of a link that delivers nothing [default for delivery ratios: 2048, or a loss of 7]")
            .reading(ReadOptions::dead_cost),
        declare("decimal-mark", choice("MARK", marks), "The decimal mark, where numbers such as 1,234 do not show it")
            .reading(ReadOptions::decimal_mark),
        declare("encoding", text(Kind::Text, "NAME", |name| Ok(ReadOptions::new().encoding(name)?.encoding)), "The encoding, such as windows-1252 [default: detected; UTF-8 for a stream that route follows]")
            .sets(|it, encoding| it.reading.encoding = encoding),
        declare("header", switch(), "The table starts with a header, even if that looks like a link")
            .reading(ReadOptions::header),
        declare("no-header", switch(), "The table starts with a link, even if that looks like a header or counts")
            .reading(|it, has_none| it.header(!has_none)).excludes("header"),
        declare("layout", choice("LAYOUT", layouts), "What a table's rows are [default: told by its contents]")
            .reading(ReadOptions::layout).hidden_from(ROUTE),
        declare("zeros", choice("MEANING", zeros), "Matrices: what a zero off the diagonal means")
            .reading(ReadOptions::zeros).hidden_from(BACKTEST | ROUTE),
        declare("sheet", list(Kind::Texts, "NAME"), "Workbooks: the sheet to read; repeatable, as for one matrix a scenario")
            .reading(ReadOptions::sheets),
    ]
}

#[rustfmt::skip]
fn measurements() -> Vec<Declaration> {
    let measures = &[
        ("cost", Measure::Cost, "A cost, used as it is"),
        ("ratio", Measure::Ratio, "A delivery ratio from 0 to 1"),
        ("percent", Measure::Percent, "A delivery ratio from 0 to 100"),
        ("rssi", Measure::Rssi, "Signal strength in dBm"),
        ("lqi", Measure::Lqi, "A vendor's link quality, which needs a ratio table"),
        ("babel", Measure::Babel, "Babel's cost, written as 1 - cost / 65535"),
    ];
    let costs = &[
        ("etx", Cost::Etx, "The expected transmissions, times 128"),
        ("loss", Cost::Loss, "Minus the logarithm of a hop's delivery, so that the cheapest path delivers the most"),
    ];
    let combinations = &[
        ("both", Directions::Both, "The product of two delivery ratios, or the mean of two costs"),
        ("mean", Directions::Mean, "The mean of the two"),
        ("worst", Directions::Worst, "The worse of the two"),
        ("best", Directions::Best, "The better of the two"),
    ];
    let assumptions = &[
        ("mirror", OneWay::Mirror, "The other direction is the same"),
        ("dead", OneWay::Dead, "The link is dead in that scenario"),
        ("missing", OneWay::Missing, "The link counts as unmeasured in that scenario"),
    ];
    let traces = &[
        ("bursts", Trace::Bursts, "What each receiver heard of a broadcast; one with no row heard nothing"),
        ("reports", Trace::Reports, "Reports on single links; a link with no row was not measured"),
    ];
    vec![
        declare("measure", choice("MEASURE", measures), "What the values are [default: told by the column's name or range]")
            .reading(ReadOptions::measure),
        declare("ratio-table", path(Kind::File, "FILE"), "A CSV `value,ratio` that turns RSSI or LQI into delivery ratios")
            .sets(|it, path| it.ratio_table = Some(path)),
        declare("cost", choice("COST", costs), "How a delivery ratio becomes a cost [default: etx]")
            .reading(ReadOptions::cost).hidden_from(ROUTE),
        declare("tries", whole("N"), "The transmissions allowed for a hop [default: 4]")
            .reading(ReadOptions::tries).hidden_from(ROUTE),
        declare("directions", choice("RULE", combinations), "How the two directions combine [default: both]")
            .reading(ReadOptions::directions).hidden_from(ROUTE),
        declare("one-way", choice("RULE", assumptions), "What to assume where one direction was not measured [default: mirror, or a last resort where most links are heard both ways; missing with --directed]")
            .reading(ReadOptions::one_way).hidden_from(ROUTE),
        declare("hopping", switch(), "The radio takes another channel for every try, so a link delivers its mean over the channels")
            .reading(ReadOptions::hopping).also(PLANNER),
        declare("scenario-column", word("NAME"), "Logs: the column that names the scenario")
            .reading(ReadOptions::scenario_column),
        declare("value-column", word("NAME"), "Logs: the column that holds the measurement")
            .reading(ReadOptions::value_column),
        declare("trace", choice("KIND", traces), "What the rows of a K7 trace are [default: bursts if they have channels, else reports]. Any other log may be reports")
            .reading(ReadOptions::trace),
        declare("link-types", list(Kind::Texts, "TYPES").with_commas(), "meshviewer: keep only links of these types, such as wifi")
            .reading(ReadOptions::link_types).hidden_from(BACKTEST | ROUTE),
    ]
}

#[rustfmt::skip]
fn times() -> Vec<Declaration> {
    vec![
        declare("from", parsed(Kind::Time, "TIME"), "Keep the rows from this time on").reading(ReadOptions::from_time),
        declare("until", parsed(Kind::Time, "TIME"), "Keep the rows before this time").reading(ReadOptions::until),
        declare("last", duration(), "Keep this much of the log's end").reading(ReadOptions::last),
        declare("window", duration(), "Each window of this length is a scenario, with channels pooled")
            .reading(ReadOptions::window).hidden_from(ROUTE),
        declare("hours", whole("H"), "Each part of the day of this many hours is a scenario, with days and channels pooled")
            .reading(ReadOptions::hours),
    ]
}
