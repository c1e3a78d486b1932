"""The page of a backtest."""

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
