"""The report of a radio with several channels, whose nodes are called by numbers from 0."""

from pathlib import Path

import report_case

CHANNELS = range(11, 17)
LINKS = [(0, 1), (0, 2), (1, 5), (5, 7), (7, 8), (7, 9)]
RATIOS = {(0, 1, 12): 0.05, (0, 1, 13): 0.0} | {(*link, 14): 0.45 for link in LINKS}
"""The link of 0 is dead on 12 and silent on 13. All are dear on 14, and otherwise perfect."""


class Channels(report_case.ReportCase):
    @classmethod
    def arguments(cls) -> list[str | Path]:
        rows = ["source,target,channel,pdr"]
        for one, other in LINKS:
            rows += [f"{one},{other},{it},{RATIOS.get((one, other, it), 1)}" for it in CHANNELS]
        (cls.folder / "log.csv").write_text("\n".join(rows) + "\n")
        return [
            "solve",
            cls.folder / "log.csv",
            "--root",
            "5",
            "--objective",
            "paths",
            "--tries",
            "8",
        ]

    def test_the_drawing_and_the_table_agree_on_who_is_cut_off(self) -> None:
        self.open()
        answers = []
        for at, row in enumerate(self.table("Delivery")[:3]):
            self.page.select_option("#scenario", str(at))
            dead = [note for _, note in self.listed("Dead link to the parent")]
            cut_off = [name for name, _ in self.listed("Cut off")]
            self.assertEqual(cut_off, self.result["delivery"][at]["cut_off"])
            answers.append((row["Nodes cut off"], row["Behind a dead link"], dead))
        expected = [
            ("none", "0", []),
            ("none", "2", ["2.0% arrives for 2 nodes"]),
            ("2 nodes: 0, 2", "2", ["cuts off 2 nodes"]),
        ]
        self.assertEqual(answers, expected)

    def test_the_menu_and_the_headline_tell_two_worst_channels_apart(self) -> None:
        self.open()
        names = self.result["scenarios"]
        lowest = min(self.result["delivery"], key=lambda it: it["mean"])["scenario"]
        dearest = names[self.result["totals"].index(max(self.result["totals"]))]
        self.assertNotEqual(lowest, dearest)
        marked = [it for it in self.page.locator("option").all_text_contents() if "(" in it]
        self.assertCountEqual(marked, [f"{lowest} (lowest delivery)", f"{dearest} (worst total)"])
        words = f"Delivery is lowest in {lowest}, but the total cost is worst in {dearest}."
        self.assertIn(words, self.page.inner_text("body"))

    def test_print_has_whole_tables(self) -> None:
        self.assert_tables_fit_on_paper()

    def test_on_a_phone_the_answer_comes_into_view(self) -> None:
        self.open_on_a_phone()
        self.find("2")
        self.assertLessEqual({"2", "0", "1", "5"}, set(self.labels_in_view()))
        for part in self.page.locator("#panel .title, #panel dd:has(button), #panel .route").all():
            box = part.bounding_box()
            assert box
            self.assertTrue(0 <= box["y"] <= 844 - box["height"], box)

    def test_on_a_phone_a_finger_can_hit_each_name(self) -> None:
        self.open_on_a_phone()
        script = "all => Math.min(...all.flatMap(it => [it.offsetWidth, it.offsetHeight]))"
        names = self.page.locator("#panel button.name:visible")
        self.assertGreaterEqual(names.evaluate_all(script), 32)
        names.first.tap()
        self.assertGreaterEqual(names.evaluate_all(script), 32)
