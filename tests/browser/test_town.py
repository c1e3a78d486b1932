"""Finding nodes in a town's mesh, as a tree and on its map."""

import math
from pathlib import Path

import report_case
import town

[LAST_FARM] = town.labels(town.LAST_FARM)


class Town(report_case.ReportCase):
    @classmethod
    def arguments(cls) -> list[str | Path]:
        return ["solve", town.write_snapshot(cls.folder), "--gateways", "--objective", "paths"]

    def setUp(self) -> None:
        self.routes = {route["node"]: route for route in self.result["routes"]}

    def shown(self, label: str) -> str:
        """What the drawing calls a node."""
        name = str(self.routes[label]["name"])
        return f"{label} ({name})" if name == town.TWIN else name

    def path(self, label: str | None) -> list[str]:
        """What the drawing calls the nodes from this one to its gateway."""
        return [self.shown(label), *self.path(self.routes[label]["parent"])] if label else []

    def with_distant_backup(self) -> tuple[list[str], list[str]]:
        """The paths of the deepest node whose backup goes to another gateway, and of that."""
        paths = [(self.path(node), self.path(it["backup"])) for node, it in self.routes.items()]
        distant = [(own, other) for own, other in paths if other and own[-1] != other[-1]]
        return max(distant, key=lambda pair: len(pair[0]))

    def test_the_route_is_labelled_first_when_all_is_unfolded(self) -> None:
        self.open()
        path, (backup, *_) = self.with_distant_backup()
        self.find(path[0])
        self.page.click("#unfold")
        self.assertCountEqual(self.labels_in_view(), [*path, backup])

    def test_a_long_route_is_in_view_and_in_words(self) -> None:
        self.open()
        path = self.path(LAST_FARM)
        self.assertGreater(len(path), 12)
        self.find(town.LAST_FARM)
        self.assertLessEqual(set(path), set(self.labels_in_view()))
        self.assertEqual(self.page.inner_text("#panel .route").split(" → "), path[1:])
        self.assertEqual(self.fact("Gateway"), f"{path[-1]}, in {len(path) - 1} hops")

    def test_a_backup_is_in_view_and_keeps_its_line_when_folded(self) -> None:
        self.open()
        (name, *_), (backup, *_, gateway) = self.with_distant_backup()
        self.assertNotIn(backup, self.labels_in_view())
        self.find(name)
        self.assertIn(backup, self.labels_in_view())
        self.assertEqual(self.fact("Backup"), f"{backup} avoids the parent")
        [[start, end]] = self.lines(".backup")
        self.assert_near(start, self.point(".selected"))
        self.assert_near(end, self.point(self.labelled(backup)))

        self.find(gateway)
        self.page.click('#panel button:text-matches("^Fold")')
        self.page.click("#fit")
        self.page.mouse.click(*self.point(self.labelled(name)))
        self.assertEqual(self.drawn(self.labelled(backup)).count(), 0)
        [[_, end]] = self.lines(".backup")
        folds = [self.point(f".fold >> nth={at}") for at in range(self.drawn(".fold").count())]
        self.assertLess(min(math.dist(end, fold) for fold in folds), 1)

    def test_a_relay_names_the_nodes_that_it_would_cut_off(self) -> None:
        self.open()
        farms = self.path(LAST_FARM)[:7]
        self.find("aussiedlerhof-2")
        self.assertCountEqual([name for name, _ in self.listed("Cut off if it fails")], farms)
        self.assertEqual(self.drawn(".ringed").all_text_contents(), ["7 nodes"])
        self.assertEqual(
            self.page.locator("#panel .actions button").all_inner_texts(), ["Back", "Unfold 7"]
        )
        self.page.click('#panel button:text-is("Unfold 7")')
        self.assertCountEqual(self.drawn(".ringed").all_text_contents(), farms)
        self.assertEqual(
            self.page.locator("#panel .actions button").all_inner_texts(), ["Back", "Fold 7"]
        )

    def test_a_relay_does_not_cut_off_nodes_that_have_another_way(self) -> None:
        self.open()
        above = self.path(LAST_FARM)[-2]
        self.find(above)
        self.assertEqual(self.listed("Cut off if it fails"), [])
        hidden, shown = self.page.locator("#panel .actions button").all_inner_texts()[1:]
        load = self.routes[town.labels(above)[0]]["load"]
        self.assertEqual(int(hidden.removeprefix("Unfold")) + int(shown.removeprefix("Fold")), load)

    def test_labels_tell_nodes_of_one_name_apart(self) -> None:
        self.open()
        expected = [f"{label} ({town.TWIN})" for label in town.labels(town.TWIN)]
        names = [row["Node"] for row in self.table("Parents")]
        self.assertCountEqual([name for name in names if town.TWIN in name], expected)
        self.find(town.TWIN)
        self.assertIn(self.drawn(".selected").text_content(), expected)

    def test_overview_ends_the_search(self) -> None:
        self.open()
        self.page.fill("#search", "hof")
        self.assertGreater(self.drawn(".faded").count(), 0)
        self.page.click("#overview")
        self.assertEqual(self.drawn(".faded, .ringed").count(), 0)
        self.assertEqual(self.page.input_value("#search"), "")

    def test_a_search_tells_of_a_dropped_node(self) -> None:
        self.open()
        for text in (town.OFFLINE, *town.labels(town.OFFLINE)):
            self.find(text)
            words = f"{town.OFFLINE} was left out, since it is offline."
            self.assertIn(words, self.page.inner_text("#panel"))

    def test_the_wheel_scrolls_the_page(self) -> None:
        self.open()
        x, y = self.point(".gateway")
        self.page.mouse.move(x, y)
        self.page.mouse.wheel(0, 120)
        self.page.wait_for_function("() => scrollY === 120")
        self.assert_near(self.point(".gateway"), (x, y - 120))

    def test_a_narrower_window_refits(self) -> None:
        def resize(width: int) -> list[str]:
            self.page.set_viewport_size({"width": width, "height": 1000})
            # The page learns its new size in one frame, and draws in the next.
            self.drawn("")
            self.drawn("")
            return self.labels_in_view()

        self.open()
        self.assertEqual(len(resize(900)), self.drawn(".mark").count())
        self.assertEqual(self.nodes_accounted_for(), len(self.routes))
        resize(1400)
        self.find(town.LAST_FARM)
        ends = [town.LAST_FARM, self.path(LAST_FARM)[-1]]
        self.assertLessEqual(set(ends), set(resize(900)))

    def test_print_has_whole_tables(self) -> None:
        self.assert_tables_fit_on_paper()

    def test_gateways_without_a_position_have_labels_on_the_map(self) -> None:
        self.open()
        self.page.click("#map")
        self.assertLessEqual(set(town.GATEWAYS), set(self.labels_in_view()))
        [[(_, rule), _]] = self.lines("path.tray")
        self.assertGreater(self.point(".gateway")[1], rule)
        self.assertEqual(self.drawn("text.tray").text_content(), "5 nodes without a position")
        self.assertEqual([name for name, _ in self.listed("Far outside the map")], [town.MISTYPED])

    def test_the_map_has_north_up_and_a_true_scale(self) -> None:
        self.open()
        self.page.click("#map")
        self.find(town.LAST_FARM)
        (x1, y1), (x2, y2) = (
            self.point(self.labelled(it)) for it in ("aussiedlerhof-1", town.LAST_FARM)
        )
        self.assertLessEqual(set(self.labels_in_view()), {*self.path(LAST_FARM), *town.GATEWAYS})
        length, unit = (self.drawn("text.scale").text_content() or "").split()
        bar = self.drawn("path.scale").evaluate("bar => bar.getBBox().width")
        metres = float(length) * {"m": 1, "km": 1000}[unit] / bar
        (east1, north1), *_, (east2, north2) = town.FARM_ROAD
        self.assert_near(((x2 - x1) * metres, (y1 - y2) * metres), (east2 - east1, north2 - north1))

    def test_each_router_at_one_address_can_be_picked(self) -> None:
        self.open()
        self.page.click("#map")
        self.page.fill("#search", "schule-raum")
        picked = []
        for point in [self.point(f".ringed >> nth={at}") for at in range(len(town.SCHOOL))]:
            self.page.mouse.click(*point)
            picked.append(self.selected())
        self.assertCountEqual(picked, town.SCHOOL)
