"""The page of a front."""

import csv
import random
from itertools import combinations
from pathlib import Path
from urllib.parse import unquote

import report_case

NODES = ["hub", "<img src=x>", "=well", "a, b", "mill", "barn", "pond"]


class TwoScenarios(report_case.ReportCase):
    scenarios: tuple[str, ...] = ("day", "</script>")
    options: tuple[str, ...] = ("--root", "hub")

    @classmethod
    def arguments(cls) -> list[str | Path]:
        draw = random.Random(1)
        with (cls.folder / "links.csv").open("w", newline="") as file:
            table = csv.writer(file)
            table.writerow(["source", "target", *cls.scenarios])
            for ends in combinations(NODES, 2):
                table.writerow([*ends, *(draw.randint(1, 99) for _ in cls.scenarios)])
        return ["front", cls.folder / "links.csv", *cls.options]

    def assert_shows(self, at: int) -> None:
        point = self.result["points"][at]
        self.assertRegex(self.page.inner_text("#title"), rf"^Point {at + 1}\b")
        totals = self.page.locator("#totals td:nth-child(2)").all_text_contents()
        self.assertEqual(totals, list(map(str, point["totals"])))
        rows = self.page.locator("#tree path title").all_text_contents()
        self.assertCountEqual(rows, [f"row {row}" for row in point["rows"]])
        self.assertCountEqual(self.page.locator("#tree text").all_text_contents(), NODES)

    def click_dot(self, at: int) -> None:
        box = self.page.locator(".points").last.locator("circle").nth(at).bounding_box()
        assert box
        self.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def test_picking_a_dot_shows_its_tree(self) -> None:
        self.open()
        last = len(self.result["points"]) - 1
        for at in (0, last):
            self.click_dot(at)
            self.assert_shows(at)
        first, other = (set(self.result["points"][at]["rows"]) for at in (0, last))
        self.assertEqual(self.page.locator("#tree .new").count(), len(other - first))
        self.page.keyboard.press("ArrowLeft")
        self.assert_shows(last - 1)

    def test_named_optima_are_marked_and_can_be_picked(self) -> None:
        self.open_on_a_phone()
        self.assertEqual(self.page.evaluate("document.documentElement.scrollWidth"), 390)
        named = [at for at, point in enumerate(self.result["points"]) if point["best_for"]]
        self.assertEqual(self.page.locator(".named").first.locator("text").count(), len(named))
        for at, button in zip(named, self.page.locator("#named button").all(), strict=True):
            button.tap()
            self.assert_shows(at)

    def test_the_saved_tree_has_the_totals(self) -> None:
        self.open()
        self.click_dot(0)
        tree = self.folder / "tree.csv"
        tree.write_text(unquote(str(self.page.get_attribute("#save", "href")).partition(",")[2]))
        plan = self.run_for_json("evaluate", self.folder / "links.csv", "--tree", tree)
        self.assertEqual(plan["totals"], self.result["points"][0]["totals"])


class ThreeScenarios(TwoScenarios):
    scenarios = ("day", "night", "storm")
    options = ()
