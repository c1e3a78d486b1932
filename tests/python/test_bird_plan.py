"""The operator's script for BIRD, on good plans and bad input. ci/mesh runs it against BIRD."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "docs/examples/bird_plan.py"


def plan(**parents: str) -> str:
    return json.dumps({"parents": parents}) + "\n"


class BirdPlan(unittest.TestCase):
    def setUp(self) -> None:
        self.output = Path(self.enterContext(tempfile.TemporaryDirectory())) / "plan.conf"

    def follow(self, plans: str, *more: str) -> subprocess.CompletedProcess[str]:
        options = [f"--output={self.output}", "--options=type wired;", "--reload=echo reloaded"]
        command = [sys.executable, SCRIPT, *options, "b", "a=eth0", "c=eth1", "d=eth2", *more]
        return subprocess.run(command, input=plans, capture_output=True, text=True, timeout=60)

    def test_only_a_change_at_this_router_reloads(self) -> None:
        run = self.follow(plan(b="a") + plan(b="a", c="a") + "\n" + plan(b="d", c="b"))
        self.assertEqual((run.returncode, run.stdout, run.stderr), (0, "reloaded\n" * 2, ""))
        self.assertEqual(
            self.output.read_text().splitlines(),
            [f'interface "eth{n}" {{ type wired; rxcost 16; }};' for n in (1, 2)],
        )

    def test_a_router_outside_the_tree_prefers_no_link(self) -> None:
        run = self.follow(plan(b="a") + plan(c="a"))
        self.assertIn("'b' is not in the tree", run.stderr)
        self.assertEqual(self.output.read_text(), "")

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
            self.assertIn("eth0", self.output.read_text())

    def test_an_interface_is_only_a_name(self) -> None:
        for link in 'e=x"; };', "e=eth*", "eth3":
            self.assertIn("is not NEIGHBOUR=INTERFACE", self.follow("", link).stderr)
