"""The report on a tree in use: the steps away from it, and what is left of a broken one."""

from pathlib import Path

import report_case
import town


def write(path: Path, *lines: str) -> Path:
    path.write_text("\n".join(lines) + "\n")
    return path


class Changes(report_case.ReportCase):
    """A string r, a, b, c is better fed from its far end, so two of its links turn round."""

    options = ("--root", "r")

    @classmethod
    def arguments(cls) -> list[str | Path]:
        links = ["r,a,9", "a,b,1", "b,<c>,1", "r,<c>,1", "r,d,1"]
        network = write(cls.folder / "now.csv", "source,target,cost", *links)
        tree = write(cls.folder / "old.csv", "source,target", "r,a", "a,b", "b,<c>", "r,d")
        return ["solve", network, "--current", tree, *cls.options]

    def test_new_and_dropped_links_are_marked(self) -> None:
        self.open()
        r, a, c = (self.point(self.labelled(name)) for name in ("r", "a", "<c>"))
        [ends] = self.lines(".dropped")
        for end, node in zip(sorted(ends), sorted([r, a]), strict=True):
            self.assert_near(end, node)
        [[_, lower]] = self.lines(".new")
        self.assert_near(lower, max(r, c))

    def test_the_still_picture_marks_them_too(self) -> None:
        self.open(java_script_enabled=False)
        self.assertEqual(self.page.locator("#picture .new:visible").count(), 1)
        self.assertEqual(self.page.locator("#picture .dropped:visible").count(), 1)

    def test_steps(self) -> None:
        self.open()
        self.assertIn("with 1 new link, in 3 steps.", self.page.inner_text("h1"))
        expected = [["<c>", "step 1, to r"], ["b", "step 2, to <c>"], ["a", "step 3, to b"]]
        self.assertEqual(self.listed("Steps"), expected)
        rows = [list(row.values()) for row in self.table("Changes")]
        self.assertEqual(rows[0], ["1", "<c>", "r", "b", "new", "4"])
        self.assertEqual(rows[2], ["3", "a", "b", "r", "already in use", "2"])
        self.page.locator('h2:text-is("Changes") ~ div button[title="a"]').first.click()
        self.assertEqual(self.selected(), "a")
        self.assertEqual(self.fact("Change"), "step 3, over a link in use")
        self.assertEqual(self.fact("Drops link to"), "r")


class ChangesWithoutRoot(Changes):
    options = ("--weights", "worst")

    def test_steps(self) -> None:
        self.open()
        self.assertIn("Change the present tree with 1 new link.", self.page.inner_text("h1"))
        rows = [list(row.values()) for row in self.table("Changes")]
        self.assertEqual(rows, [["1", "remove", "r", "a", "1"], ["1", "add", "r", "<c>", "4"]])
        self.assertEqual(len(self.listed("Steps")), 1)


class TownInUse(report_case.ReportCase):
    @classmethod
    def network(cls) -> list[str | Path]:
        return [town.write_snapshot(cls.folder), "--gateways", "--objective", "paths"]

    @classmethod
    def best_routes(cls) -> dict[str, dict[str, str]]:
        return {it["node"]: it for it in cls.run_for_json("solve", *cls.network())["routes"]}


class ChangeOfALeaf(TownInUse):
    """One leaf uses its backup. An overview of the largest subtrees alone would fold it away."""

    @classmethod
    def arguments(cls) -> list[str | Path]:
        routes = cls.best_routes()
        parents = {node: route["parent"] for node, route in routes.items() if route["parent"]}
        [leaf] = town.labels(town.SCHOOL[0])
        parents[leaf] = routes[leaf]["backup"]
        return ["solve", *cls.network(), "--current", town.write_tree(cls.folder, parents)]

    def test_the_overview_shows_it(self) -> None:
        self.open()
        self.assertEqual(self.result["changes"], 1)
        self.assertIn(town.SCHOOL[0], self.labels_in_view())
        self.assertEqual((len(self.lines(".new")), len(self.lines(".dropped"))), (1, 1))
        self.assertIn(town.SCHOOL[0], self.page.locator("#picture text").all_text_contents())


class BrokenTown(TownInUse):
    """The tree in use has lost the link to the third farm."""

    @classmethod
    def arguments(cls) -> list[str | Path]:
        routes = cls.best_routes()
        parents = {node: route["parent"] for node, route in routes.items() if route["parent"]}
        del parents[town.labels("aussiedlerhof-3")[0]]
        tree = town.write_tree(cls.folder, parents)
        return ["evaluate", *cls.network(), "--tree", tree, "--ignore-absent"]

    def test_routes_hang_from_the_gateways_and_missed_nodes_stand_apart(self) -> None:
        self.open()
        marks = [
            self.point(f".mark:not(.poor) >> nth={at}")
            for at in range(self.drawn(".mark:not(.poor)").count())
        ]
        self.assertEqual(self.drawn(".gateway").count(), len(town.GATEWAYS))
        self.assertEqual(self.point(".gateway")[0], min(x for x, _ in marks))
        self.assertGreater(self.drawn(".good").count(), 0)
        self.assertEqual(self.drawn("text.tray").text_content(), "The tree misses 7 nodes")
        [[(_, rule), _]] = self.lines("path.tray")
        self.assertLess(max(y for _, y in marks), rule)
        for farm in range(3, 10):
            self.assertGreater(
                self.point(f".poor{self.labelled(f'aussiedlerhof-{farm}')}")[1], rule
            )

    def test_the_nodes_that_are_reached_keep_their_parents(self) -> None:
        self.open()
        parents = {row["Node"]: row["Parent"] for row in self.table("Parents")}
        self.assertEqual(len(parents), self.result["partial"]["nodes"])
        self.assertEqual(parents["aussiedlerhof-2"], "aussiedlerhof-1")
        self.find("aussiedlerhof-2")
        self.assertRegex(self.fact("Gateway"), "^gateway-")
