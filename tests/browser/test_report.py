"""The HTML report, used as an operator would."""

import unittest
from pathlib import Path
from typing import Any

import networks
import report_case

MESH = Path(__file__).resolve().parents[3] / "shared" / "data" / "mesh" / "raw"
PATHS = ["--objective", "paths", "--node-limit", "100"]


def name(route: dict[str, Any]) -> str:
    return str(route.get("name", route["node"]))


class Rooted(report_case.ReportCase):
    """What must hold for any network with a root."""

    def busiest_relay(self) -> dict[str, Any]:
        relays = (route for route in self.result["routes"] if route["parent"])
        return dict(max(relays, key=lambda route: route["load"]))

    def test_overview_is_readable_and_unfolds_to_every_node(self) -> None:
        self.open()
        routes = self.result["routes"]
        self.assertEqual(self.nodes_accounted_for(), len(routes))
        self.assertEqual(self.drawn(".mark text").count(), self.drawn(".mark").count())
        self.assertLess(self.page.evaluate("document.body.scrollHeight"), 4500)
        ranked = [point["nodes_cut_off"] for point in self.result["weak_points"] if "node" in point]
        notes = [note for _, note in self.listed("Critical relays")]
        self.assertEqual(notes, [f"cuts off {count}" for count in ranked[:4]])
        self.assertEqual(
            self.listed("Busiest relays")[0][1], f"load {self.busiest_relay()['load']}"
        )
        self.page.click("#unfold")
        self.assertEqual(self.drawn(".mark").count(), len(routes))
        self.assertEqual(self.drawn(".mark.critical").count(), len(self.result["critical_nodes"]))

    def test_print_has_whole_tables(self) -> None:
        self.assert_tables_fit_on_paper()

    def test_search_and_keys_walk_a_route(self) -> None:
        self.open(color_scheme="dark")
        routes = {route["node"]: route for route in self.result["routes"]}
        route = max(routes.values(), key=lambda route: route["depth"])
        self.find(route["node"])
        self.assertEqual(self.drawn(".on-route").count(), route["depth"])
        self.page.focus("#drawing")
        while route["parent"]:
            self.assertEqual(self.selected(), name(route))
            self.assertEqual(self.drawn(".selected text").count(), 1)
            self.page.keyboard.press("ArrowLeft")
            route = routes[route["parent"]]
        self.page.keyboard.press("ArrowRight")
        first = self.selected()
        self.page.keyboard.press("ArrowDown")
        self.assertNotEqual(self.selected(), first)
        self.page.keyboard.press("/")
        self.page.keyboard.type("zzz")
        self.assertIn("No node", self.page.inner_text("#panel"))

    def test_folding(self) -> None:
        self.open()
        relay = self.busiest_relay()
        self.find(relay["node"])
        place, before = self.point(".selected"), self.drawn(".mark").count()
        self.page.mouse.click(*place)
        self.assertLess(self.drawn(".mark").count(), before)
        self.assert_near(self.point(".selected"), place)
        self.assertEqual(self.nodes_accounted_for(), len(self.result["routes"]))
        fold = f'.fold:has(text:text-is("{relay["load"]} nodes"))'
        self.page.mouse.click(*self.point(fold))
        self.assertEqual(self.drawn(fold).count(), 0)
        self.page.keyboard.press("Enter")
        self.assertEqual(self.drawn(fold).count(), 1)

    def test_scenario_switch(self) -> None:
        self.open()
        self.page.click("#unfold")
        scenarios = self.result["scenarios"]
        self.assertEqual(self.page.is_visible("#scenario"), len(scenarios) > 1)
        for at, scenario in enumerate(scenarios[:3]):
            if len(scenarios) > 1:
                self.page.select_option("#scenario", str(at))
            dead = sum(scenario in link["scenarios"] for link in self.result["dead_edges"])
            poor = sum(route["delivery"][at] < 0.5 for route in self.result["routes"])
            self.assertEqual(self.drawn(".dead").count(), dead)
            self.assertEqual(self.drawn(".poor").count(), poor)
            self.assertIn(
                f"{scenario}: {self.result['totals'][at]}", self.page.inner_text("#panel")
            )


class Generated800(Rooted):
    size = 800

    @classmethod
    def arguments(cls) -> list[str | Path]:
        snapshots = networks.write_snapshots(cls.folder, cls.size)
        return ["solve", *snapshots, "--gateways", "--forest", *PATHS]

    def test_islands_do_not_hide_the_lowest_delivery(self) -> None:
        self.open()
        islands = {name for name, _ in self.listed("Stand-in roots")}
        lowest = {name for name, _ in self.listed("Lowest delivery")}
        self.assertTrue(islands and lowest)
        self.assertFalse(islands & lowest)

    def test_map(self) -> None:
        self.open()
        self.page.click("#map")
        self.assertEqual(self.drawn(".mark").count(), self.size - 1)
        self.assertEqual(self.drawn(".stand-in").count(), 1)
        self.assertEqual(self.drawn(".gateway").count(), 1 + self.size // 250)
        self.assertRegex(self.drawn("text.scale").text_content() or "", r"^[125] km$")
        self.assertEqual(self.listed("Far outside the map")[0][0], networks.FAR)

        self.find(networks.FAR)
        self.assertEqual(self.drawn(".mark").all_text_contents(), [networks.FAR])
        self.page.click("#tree")
        self.assertEqual(self.drawn(".selected").text_content(), networks.FAR)


class Generated50(Generated800):
    """Also what does not depend on the size, which is quicker to test here."""

    size = 50

    def test_pan_and_zoom(self) -> None:
        self.open()
        x, y = self.point(".gateway")
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + 60, y + 10, steps=3)
        self.page.mouse.up()
        self.assert_near(self.point(".gateway"), (x + 60, y + 10))
        self.page.keyboard.press("Shift+ArrowLeft")
        self.assert_near(self.point(".gateway"), (x + 140, y + 10))
        self.page.click("#fit")
        self.assert_near(self.point(".gateway"), (x, y))

        self.page.mouse.click(x, y)
        size = self.drawn(".selected").evaluate("mark => mark.getCTM().a")
        self.page.keyboard.down("Control")
        for _ in range(2):
            self.page.mouse.wheel(0, -100)
        self.page.keyboard.up("Control")
        self.page.wait_for_function(
            "size => document.querySelector('.selected').getCTM().a > 1.5 * size", arg=size
        )
        self.assert_near(self.point(".selected"), (x, y))
        self.page.keyboard.press("0")
        self.assert_near(self.point(".selected"), (x, y))

    def test_touch_on_a_phone(self) -> None:
        self.open_on_a_phone()
        self.assertEqual(self.page.evaluate("document.documentElement.scrollWidth"), 390)
        self.page.locator("#drawing").evaluate("drawing => drawing.scrollIntoView()")
        x, y = self.point(".gateway")
        self.page.touchscreen.tap(x, y)
        self.assertIn("Gateway", self.page.inner_text("#panel"))
        session = self.page.context.new_cdp_session(self.page)

        def swipe(*moments: list[float]) -> None:
            """Each moment says how far right of the gateway each finger is."""
            kinds = ["touchStart", "touchMove", "touchEnd"]
            for kind, fingers in zip(kinds, [*moments, []], strict=True):
                points = [{"x": x + right, "y": y} for right in fingers]
                session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

        swipe([0], [150])
        self.assert_near(self.point(".selected"), (x + 150, y))
        size = self.drawn(".selected").evaluate("mark => mark.getCTM().a")
        swipe([110, 190], [50, 250])
        self.assertGreater(self.drawn(".selected").evaluate("mark => mark.getCTM().a"), 2 * size)

    def test_without_scripts(self) -> None:
        self.open(java_script_enabled=False)
        self.assertTrue(self.page.is_visible("#picture svg"))
        self.assertFalse(self.page.is_visible("#explorer"))
        rows = self.page.locator('h2:text-is("Parents") + div tbody tr')
        self.assertEqual(rows.count(), len(self.result["routes"]))

    def test_hostile_labels_and_names_stay_text(self) -> None:
        self.open()
        for text in networks.HOSTILE:
            for wanted in (text, f"{text} roof"):
                self.find(wanted)
                self.assertEqual(self.selected(), wanted)
        self.assertEqual(self.page.locator("script").count(), 2)
        self.assertEqual(self.page.locator("img, b").count(), 0)
        self.assertEqual(self.page.evaluate("document.documentElement.scrollWidth"), 1400)
        self.find("MUHLE")
        self.assertEqual(self.selected(), "Mühle")


@unittest.skipUnless(MESH.is_dir(), "../shared/data is not there")
class Grenoble(Rooted):
    @classmethod
    def arguments(cls) -> list[str | Path]:
        return ["solve", MESH / "grenoble.k7.gz", "--exclude", "7,35", "--root", "47", *PATHS]


@unittest.skipUnless(MESH.is_dir(), "../shared/data is not there")
class Bremen(Rooted):
    @classmethod
    def arguments(cls) -> list[str | Path]:
        return ["solve", MESH / "freifunk-bremen-meshviewer.json", "--gateways", "--forest", *PATHS]


class LongChain(report_case.ReportCase):
    """No root, and more nodes than the page takes."""

    @classmethod
    def arguments(cls) -> list[str | Path]:
        rows = "".join(f"n{node},n{node + 1},{1 + node % 7}\n" for node in range(2499))
        (cls.folder / "chain.csv").write_text(f"source,target,cost\n{rows}")
        return ["solve", cls.folder / "chain.csv"]

    def test_says_what_it_leaves_out(self) -> None:
        self.open()
        self.assertIn("top 2000 of the 2500 nodes", self.page.inner_text("#panel"))
        self.assertFalse(self.page.is_visible("#map"))
        self.page.click("#unfold")
        self.assertEqual(self.drawn(".mark").count(), 2000)
        self.page.locator('td.node button[title="n300"]').first.click()
        self.assertEqual(self.drawn(".selected").text_content(), "n300")


class BrokenPlan(report_case.ReportCase):
    """An old plan, one of whose links has gone."""

    @classmethod
    def arguments(cls) -> list[str | Path]:
        network, tree = cls.folder / "now.csv", cls.folder / "old.csv"
        network.write_text("source,target,cost\na,b,1\na,c,1\nc,d,1\n")
        tree.write_text("source,target\na,b\nb,c\nc,d\n")
        return ["evaluate", network, "--tree", tree, "--root", "a", "--ignore-absent"]

    def test_marks_the_nodes_that_are_cut_off(self) -> None:
        self.open()
        self.assertEqual(sorted(self.drawn(".poor").all_text_contents()), ["c", "d"])
        self.assertEqual(sorted(node for node, _ in self.listed("Cut off")), ["c", "d"])


# It has no network of its own.
del Rooted
