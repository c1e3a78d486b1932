//! The backtest as one page, with no script and nothing to fetch.

use std::io::{self, Write};

use super::chart::{self, Pair, Scale};
use super::summary::mean;
use super::{Backtest, Fold, Score, Verdict, text};
use crate::report::html::tables::write_table;
use crate::report::html::{close, open, write_notes};
use crate::report::svg::markup;

pub(super) fn write(backtest: &Backtest, out: &mut dyn Write) -> io::Result<()> {
    let verdict = backtest.summary.in_words();
    let class = match backtest.summary.verdict {
        _ if backtest.summary.is_sure_gain() => "optimal",
        Verdict::Gain | Verdict::Unclear | Verdict::NoGain => "feasible",
        Verdict::Loss | Verdict::Unknown => "no-tree",
    };
    open(&verdict, chart::STYLE, out)?;
    writeln!(out, "<p>{}</p>", markup(&backtest.read))?;
    writeln!(out, "<h1 class=\"{class}\">{verdict}</h1>")?;
    writeln!(out, "<p>{}</p>", markup(&text::method(backtest)))?;
    text::caveats(backtest).try_for_each(|caveat| writeln!(out, "<p>{}</p>", markup(&caveat)))?;
    write_charts(backtest, out)?;
    if let Some(table) = text::delivery(backtest) {
        writeln!(
            out,
            "<h2>Delivery</h2>\n<p class=\"aside\">Each figure is the mean of the test periods.</p>"
        )?;
        write_table(&table, out)?;
    }
    writeln!(out, "<h2>Folds</h2>")?;
    write_table(&text::folds(backtest), out)?;
    text::reasons(backtest).try_for_each(|reason| writeln!(out, "<p>{}</p>", markup(&reason)))?;
    write_notes(&backtest.notes, out)?;
    close(out)
}

fn write_charts(backtest: &Backtest, out: &mut dyn Write) -> io::Result<()> {
    let compared: Vec<_> = (backtest.folds.iter())
        .filter(|fold| fold.gain().is_some())
        .collect();
    // One fold makes no series, and its scenarios say more.
    if compared.len() > 1 {
        let values = by_fold(&compared, |score| Some(score.value.as_ref()?.to_f64()));
        chart::write("Value in each test period", Scale::Cost, &values, out)?;
        let shares = by_fold(&compared, |score| {
            Some(100.0 * score.delivery?.worst_scenario)
        });
        chart::write(
            "Delivery in the worst scenario of each test period",
            Scale::Delivery,
            &shares,
            out,
        )?;
    }
    let title = match compared.len() {
        1 => "Total in each scenario of the test period",
        _ => "Total in each scenario, as the mean of the test periods",
    };
    chart::write(title, Scale::Cost, &by_scenario(&compared), out)
}

fn of_both(fold: &Fold, figure: impl Fn(&Score) -> Option<f64>) -> Option<[f64; 2]> {
    Some([
        figure(fold.plan.as_ref()?)?,
        figure(fold.shortest_paths.as_ref()?)?,
    ])
}

fn by_fold(folds: &[&Fold], figure: fn(&Score) -> Option<f64>) -> Vec<Pair> {
    let pair = |fold: &&Fold| Some((fold.split.to_string(), of_both(fold, figure)?));
    folds.iter().filter_map(pair).collect()
}

/// The scenarios that every fold has. Windows of time differ from fold to fold.
fn by_scenario(folds: &[&Fold]) -> Vec<Pair> {
    let pair = |name: &String| {
        let totals = |fold: &&Fold| {
            let at = fold.scenarios.iter().position(|own| own == name)?;
            of_both(fold, |score| Some(score.totals[at].to_f64()))
        };
        let totals: Vec<_> = folds.iter().map(totals).collect::<Option<_>>()?;
        let [plan, other] = [0, 1].map(|tree| mean(totals.iter().map(|both| both[tree])));
        Some((name.clone(), [plan?, other?]))
    };
    let names = folds.first().map_or(&[][..], |fold| &fold.scenarios);
    names.iter().filter_map(pair).collect()
}
