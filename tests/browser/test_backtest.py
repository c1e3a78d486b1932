"""The page of a backtest."""

from collections.abc import Sequence
from pathlib import Path

import report_case

CHANNELS = ["11", "<img src=x>"]


class Backtest(report_case.ReportCase):
    """A triangle whose direct link is poor on one channel, and a little worse each hour."""

    @classmethod
    def arguments(cls) -> list[str | Path]:
        rows = ["time,source,target,channel,pdr"]
        for hour in range(4):
            for channel, direct in zip(CHANNELS, [1, 0.6 - hour / 50], strict=True):
                links = {"a,r": direct, "a,b": 1, "b,r": 1}
                rows += [f"{3600 * hour},{ends},{channel},{pdr}" for ends, pdr in links.items()]
        log = cls.folder / "log.csv"
        log.write_text("\n".join(rows) + "\n")
        options = "--train 1h --test 1h --root r --objective paths --weights worst"
        return ["backtest", log, *options.split()]

    def test_bars_are_as_tall_as_the_values(self) -> None:
        self.open(width=390)
        self.assertEqual(self.page.inner_text("h1"), self.result["summary"]["text"])
        self.assertEqual(self.page.evaluate("document.documentElement.scrollWidth"), 390)
        self.assertIn(CHANNELS[1], self.page.locator(".chart text").all_text_contents())
        bars = self.page.locator(".chart").first.locator("rect:has(title)")
        heights = bars.evaluate_all("bars => bars.map(bar => bar.getBBox().height)")
        trees = ("plan", "shortest_paths")
        values = [fold[tree]["value"] for fold in self.result["folds"] for tree in trees]
        self.assertGreater(len(set(values)), 2)
        for height, value in zip(heights, values, strict=True):
            self.assertAlmostEqual(height / heights[0], value / values[0], places=2)

    def test_each_chart_says_which_way_is_better(self) -> None:
        self.open()
        titles = self.page.locator("h2:has(+ div .chart)").all_text_contents()
        ways = [title.rpartition("; ")[2] for title in titles]
        self.assertEqual(ways, ["lower is better", "higher is better", "lower is better"])

    def test_means_are_called_means(self) -> None:
        self.open()
        rows = {row["Delivered in the test periods"]: row for row in self.table("Delivery")}
        share = self.result["summary"]["shortest_paths_delivery"]["worst_node"]
        shown = rows["Each scenario's worst node, their mean"]["Shortest paths"]
        self.assertEqual(shown, f"{share:.1%}")
        self.assertIn(
            "mean of the test periods", self.page.inner_text('h2:text-is("Delivery") + p')
        )

    def test_print_has_whole_tables_and_charts(self) -> None:
        self.assert_tables_fit_on_paper()


class OneFold(report_case.ReportCase):
    """The way round the triangle wins an hour unless the direct link is good in it."""

    direct: Sequence[int] = (8, 8)
    expected = ("gain", "Uncertain gain", "feasible")

    @classmethod
    def arguments(cls) -> list[str | Path]:
        rows = ["time,source,target,scenario,cost"]
        for hour, dear in enumerate(cls.direct):
            # With new scenarios every hour, no tree can be planned for each.
            for scenario, direct in [(f"x{hour}", 1), (f"y{hour}", dear)]:
                links = {"a,r": direct, "a,b": 3, "b,r": 2}
                rows += [f"{3600 * hour},{ends},{scenario},{it}" for ends, it in links.items()]
        log = cls.folder / "log.csv"
        log.write_text("\n".join(rows) + "\n")
        options = "--train 1h --test 1h --root r --weights worst"
        return ["backtest", log, *options.split()]

    def test_only_a_gain_beyond_chance_is_green(self) -> None:
        self.open()
        opening = self.page.inner_text("h1").partition(":")[0]
        found = self.result["summary"]["verdict"], opening, self.page.get_attribute("h1", "class")
        self.assertEqual(found, self.expected)


class FiveOfSixFolds(OneFold):
    direct = (8, 8, 8, 8, 8, 8, 4)
    expected = ("unclear", "Uncertain gain", "feasible")


class FiveOfFiveFolds(OneFold):
    direct = (8,) * 6
    expected = ("gain", "Gain", "optimal")
