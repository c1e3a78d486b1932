"""The operator's script for BIRD, on good plans and bad input. ci/mesh runs it against BIRD."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "docs/examples/bird_plan.py"
TREE = "rxcost 16; update interval 100 ms;\n"


def plan(**parents: str) -> str:
    return json.dumps({"parents": parents}) + "\n"


class BirdPlan(unittest.TestCase):
    def setUp(self) -> None:
        self.etc = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.folder = self.etc / "owatree"
        self.folder.mkdir()
        for number in range(3):
            (self.folder / f"eth{number}.cost").touch()

    def written(self) -> dict[str, str]:
        return {path.name: text for path in self.folder.iterdir() if (text := path.read_text())}

    def follow(self, plans: str, *more: str) -> subprocess.CompletedProcess[str]:
        options = [f"--folder={self.folder}", "--reload=echo reloaded"]
        command = [sys.executable, SCRIPT, *options, "b", "a=eth0", "c=eth1", "d=eth2", *more]
        return subprocess.run(command, input=plans, capture_output=True, text=True, timeout=60)

    def test_only_a_change_at_this_router_reloads(self) -> None:
        run = self.follow(plan(b="a") + plan(b="a", c="a") + "\n" + plan(b="d", c="b"))
        self.assertEqual((run.returncode, run.stdout, run.stderr), (0, "reloaded\n" * 2, ""))
        self.assertEqual(self.written(), {"eth1.cost": TREE, "eth2.cost": TREE})

    def test_a_router_outside_the_tree_prefers_no_link(self) -> None:
        run = self.follow(plan(b="a") + plan(c="a"))
        self.assertIn("'b' is not in the tree", run.stderr)
        self.assertEqual(self.written(), {})

    def test_an_unknown_neighbour_is_named(self) -> None:
        self.assertIn("no interface is given for 'z'", self.follow(plan(b="z")).stderr)

    def test_a_failed_reload_is_tried_again(self) -> None:
        run = self.follow(plan(b="a") * 2, "--reload=false")
        self.assertEqual(run.stderr.count("the reload failed"), 2)

    def test_a_bad_line_leaves_the_last_plan(self) -> None:
        for line in '{"parents": {"b"', "[]", '{"parents": {"b": []}}':
            run = self.follow(plan(b="a") + line)
            self.assertEqual(run.returncode, 1)
            self.assertIn("line 2 is not a plan", run.stderr)
            self.assertEqual(self.written(), {"eth0.cost": TREE})

    def test_an_interface_of_an_earlier_run_leaves_the_tree(self) -> None:
        (self.folder / "eth9.cost").write_text(TREE)
        (self.folder / "eth0.7.cost").touch()
        self.follow(plan(b="e"), "e=eth0.7")
        self.assertEqual(self.written(), {"eth0.7.cost": TREE})

    def test_the_update_interval_is_one_that_bird_takes(self) -> None:
        for bad in "9", "655001", "50 ms; authentication none":
            self.assertEqual(self.follow(plan(b="a"), f"--update-interval={bad}").returncode, 2)
        self.follow(plan(b="a"), "--update-interval=50")
        self.assertEqual(self.written(), {"eth0.cost": "rxcost 16; update interval 50 ms;\n"})

    def test_the_operators_files_are_left_alone(self) -> None:
        key = self.folder / "eth0.conf"
        key.write_text('password "hush";')
        key.chmod(0o600)
        self.follow(plan(b="a"))
        self.assertEqual(self.written(), {"eth0.conf": 'password "hush";', "eth0.cost": TREE})
        self.assertEqual(key.stat().st_mode & 0o777, 0o600)

    def test_an_interface_without_a_cost_file_is_refused(self) -> None:
        run = self.follow(plan(b="a"), "e=eth3")
        self.assertEqual((run.returncode, run.stdout, self.written()), (1, "", {}))
        self.assertIn("eth3.cost is missing: give each interface a stanza", run.stderr)

    def test_release_2s_file_is_refused_until_it_is_gone(self) -> None:
        old = self.etc / "owatree.conf"
        old.touch()
        half_upgraded = self.follow(plan(b="a"))
        untouched = self.follow(plan(b="a"), f"--folder={self.etc / 'absent'}")
        for run in half_upgraded, untouched:
            self.assertEqual((run.returncode, run.stdout, self.written()), (1, "", {}))
            self.assertIn(f"To upgrade, delete {old} and the line that includes it", run.stderr)
        old.unlink()
        self.assertEqual(self.follow(plan(b="a")).returncode, 0)

    def test_release_2s_flags_are_refused_and_no_key_is_echoed(self) -> None:
        for flag in ["--output", f"{self.etc}/plan.conf"], ["--options", 'password "hush";']:
            run = self.follow(plan(b="a"), *flag)
            self.assertEqual((run.returncode, run.stdout, self.written()), (1, "", {}))
            self.assertIn("To upgrade", run.stderr)
            self.assertNotIn("hush", run.stderr)

    def test_an_interface_is_only_a_name(self) -> None:
        for link in 'e=x"; };', "e=eth*", "eth3":
            self.assertIn("is not NEIGHBOUR=INTERFACE", self.follow("", link).stderr)
