"""Other solvers read the models that `owatree export` writes, and reach the optimum of `solve`."""

import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from benchmarks.command import ROOT, Owatree
from benchmarks.solvers import cbc, glpk, highs, scip

CASES = ROOT / "host/tests/solve/misread"
FACTOR = re.compile(r"the objective times (\S+)\.")

AWKWARD = """source,target,"day\nEnd",night,\\ * storm
End,"a\nENDATA\rEnd",1.5,-2,0
End,"a\nENDATA\rEnd",0.25,3,1
"a\nENDATA\rEnd",Küche <= 1,-4,2.125,7
Küche <= 1,Küche <= 1,-9,-9,-9
Küche <= 1,End,3,0,-1
{long},End,2,2,5
{long},Küche <= 1,6,1,0.5
""".format(long="long" * 400)


def factor_of(model: Path) -> float:
    factor = FACTOR.search(model.read_text())
    return float(factor[1]) if factor else 1


class ExportTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls) -> None:
        cls.owatree = Owatree.build("dev")
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.clique = cls.owatree.generate("clique", 7, 4, 1)

    def file(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_bytes(text.encode())
        return path

    def export(self, instance: Path, form: str, *options: object) -> Path:
        return self.owatree.write(f"test.{form}", "export", instance, "--to", form, *options)

    def assert_same_optimum(self, instance: Path, *options: object) -> None:
        ours = self.owatree.solve(instance, *options)
        self.assertTrue(ours.proved)
        for form in ("lp", "mps"):
            with self.subTest(form=form, options=options):
                model = self.export(instance, form, *options)
                theirs = highs(str(model), cap=60)
                self.assertTrue(theirs["proved"])
                self.assertAlmostEqual(theirs["value"] * factor_of(model), ours.value, delta=1e-4)

    def warnings(self, instance: Path, form: str, *options: str) -> str:
        command = [self.owatree.binary, "export", instance, "--to", form, *options]
        return subprocess.run(command, check=True, capture_output=True, text=True).stderr

    def assert_all_agree(self, instance: Path, form: str, *options: str) -> None:
        value = self.owatree.solve(instance, *(o for o in options if o != "--portable")).value
        model = self.export(instance, form, *options)
        factor = FACTOR.search(model.read_text())
        said = self.warnings(instance, form, *options)
        if factor and "--portable" not in options:
            self.assertRegex(said, f"^note: .* times {factor[1]} is the value\n$")
        else:
            self.assertEqual(said, "")
        for solver in (highs, scip, cbc, glpk):
            with self.subTest(solver=solver.__name__, form=form, options=options):
                theirs = solver(str(model), 60)["value"] * factor_of(model)
                self.assertAlmostEqual(theirs / value, 1, delta=1e-6)

    def test_four_solvers_maximise(self) -> None:
        instance = CASES / "export-maximize.csv"
        self.assert_all_agree(instance, "lp", "--maximize")
        self.assert_all_agree(instance, "mps", "--maximize")
        self.assert_all_agree(instance, "lp", "--maximize", "--portable")

    def test_four_solvers_take_huge_and_tiny_costs(self) -> None:
        huge = CASES / "export-big-costs.csv"
        tiny = self.file("tiny.csv", huge.read_text().replace("e9", "e-7"))
        for form in ("lp", "mps"):
            for weights in ("--weights=decreasing", "--weights=hurwicz:0.4"):
                self.assert_all_agree(huge, form, weights)
                self.assert_all_agree(tiny, form, weights)

    def test_costs_that_no_unit_suits_get_a_warning(self) -> None:
        for costs, words in (((1, 2, 10**9), "dwarf"), ((10**8, 10**8 + 1, 10**8 + 3), "equal")):
            instance = self.file("odd.csv", "u,v,w\na,b,{}\nb,c,{}\na,c,{}\n".format(*costs))
            self.assertIn(words, self.warnings(instance, "lp", "--portable"))

    def test_every_shape_of_weights_for_costs_gains_and_regret(self) -> None:
        named = ["decreasing", "worst", "mean", "median", "best", "trimmed:1", "hurwicz:0.4"]
        for weights in [*named, "1,2,3,4", "1/3,-1,0.5,-2", "3,1,0,-1", "0,0,0,0"]:
            for flags in ([], ["--maximize"], ["--regret"], ["--regret", "--maximize"]):
                self.assert_same_optimum(self.clique, f"--weights={weights}", *flags)

    def test_budgets_and_samples(self) -> None:
        paths = ["--root", "3", "--objective", "paths"]
        for options in (
            ["--budget", "s4=200", "--budget", "s3=250.5"],
            ["--budget", "s4=200", "--maximize", "--regret"],
            ["--budget", "s4=215", *paths],
            ["--budget", "s4=230", "--root", "1", "--max-stretch", "2"],
        ):
            self.assert_same_optimum(self.clique, *options)
        samples = self.owatree.generate("geometric", 6, 300, 1)
        self.assert_same_optimum(samples, "--weights", "cvar:0.945", "--budget", "s1=2100")

    def test_rules_and_limits(self) -> None:
        traffic = self.file("traffic.csv", "node,traffic\n2,0\n3,5\n4,2.5\n")
        star = self.file("star.csv", "source,target\n" + "".join(f"1,{n}\n" for n in range(2, 8)))
        paths = ["--root", "3", "--objective", "paths"]
        for options in (
            ["--require", "1,2", "--require", "6,7", "--forbid", "1,5", "--forbid", "3,4"],
            ["--root", "2", "--root", "5"],
            ["--root", "1", "--max-depth", "2"],
            ["--root", "1", "--max-children", "1"],
            ["--root", "1", "--leaf", "3", "--leaf", "4", "--leaf", "5"],
            ["--current", star, "--max-changes", "1"],
            paths,
            [*paths, "--max-children", "2", "--weights", "hurwicz:0.5"],
            ["--root", "1", "--objective", "paths", "--traffic", traffic],
        ):
            self.assert_same_optimum(self.clique, *options)

    def test_energy_and_loads(self) -> None:
        nodes = self.file("relays.csv", "node,traffic,mains,max_load\n2,0,,\n4,2.5,yes,1\n5,,,0\n")
        energy = ["--root", "3", "--objective", "energy", "--receive-cost", "7.5"]
        for weights in ("centdian", "worst", "worst:2", "mean", "decreasing"):
            self.assert_same_optimum(self.clique, *energy, "--weights", weights)
            self.assert_same_optimum(self.clique, *energy, "--weights", weights, "--nodes", nodes)
        for objective in ("links", "paths"):
            limited = ["--root", "3", "--objective", objective, "--max-load", "1"]
            self.assert_same_optimum(self.clique, *limited)
            self.assert_same_optimum(self.clique, *limited, "--nodes", nodes)

    def test_direction_stretch_degree_and_single_nodes(self) -> None:
        """Each rule must also change the optimum, or a model that lacks it would pass."""
        rows = ((u, v) for u in range(1, 7) for v in range(1, 7) if u != v)
        arcs = "".join(
            f"{u},{v},{(u * 2 + v * v * 11) % 23},{(u * v * 5 + v) % 19}\n" for u, v in rows
        )
        network = self.file("arcs.csv", "source,target,day,night\n" + arcs)
        nodes = self.file(
            "nodes.csv", "node,max_depth,max_children,max_degree\n1,,3,4\n2,1,,1\n4,3,0,\n"
        )
        paths = ["--objective", "paths"]
        for base, rules in (
            ([], ["--max-degree", "2"]),
            (["--root", "1"], ["--max-stretch", "1.1"]),
            (["--root", "1"], ["--directed", "up"]),
            (["--root", "1", "--root", "4", *paths], ["--directed", "down", "--max-degree", "2"]),
            (["--root", "1", "--directed", "up"], ["--max-stretch", "1"]),
            (["--root", "1", "--max-children", "1", "--max-degree", "2"], ["--nodes", nodes]),
            (["--root", "1", "--max-depth", "2"], ["--nodes", nodes]),
        ):
            # Without --directed, the two arcs of a pair are parallel links.
            base += ["--layout", "links"]
            plain, ruled = (self.owatree.solve(network, *base, *more) for more in ([], rules))
            self.assertNotEqual(plain.value, ruled.value, rules)
            for form in ("lp", "mps"):
                self.assert_all_agree(network, form, *map(str, base + rules))
            self.assert_same_optimum(network, *base, *rules, "--regret", "--scale", "night=2.5")

    def test_a_stretch_finer_than_tolerances_gets_a_warning(self) -> None:
        fine = self.file("fine.csv", "u,v,w\ng,a,1.000001\na,b,1.5\ng,b,2\n")
        options = ("--root", "g", "--max-stretch", "1.2")
        self.assertIn("--max-stretch", self.warnings(fine, "lp", *options))
        self.assert_same_optimum(fine, *options)
        never_met = ("--root", "g", "--max-stretch", "1000000")
        self.assertNotIn("--max-stretch", self.warnings(fine, "lp", *never_met))
        self.assert_same_optimum(fine, *never_met)

    def test_decimals_negatives_loops_and_labels_that_look_like_syntax(self) -> None:
        instance = self.file("awkward.csv", AWKWARD)
        self.assert_same_optimum(instance)
        self.assert_same_optimum(instance, "--weights", "0.2,0.1,0.7", "--maximize")
        for form in ("lp", "mps"):
            lines = self.export(instance, form).read_text("ascii").splitlines()
            self.assertLess(max(map(len, lines)), 256)

    def test_a_forest(self) -> None:
        parts = self.file("parts.csv", "source,target,a,b\n1,2,1,5\n1,2,4,1\n3,4,2,1\n3,4,0,4\n")
        self.assert_same_optimum(parts, "--forest")

    def test_what_no_such_model_expresses_is_refused(self) -> None:
        for options in (["--weights", "leximax"], ["--importance", "4,3,2,1"]):
            with self.subTest(options=options), self.assertRaisesRegex(RuntimeError, "OWA"):
                self.export(self.clique, "lp", *options)

    def test_whole_costs_are_never_rounded(self) -> None:
        instance = self.file("huge.csv", f"source,target,a\n1,2,{2**53 + 1}\n")
        with self.assertRaisesRegex(RuntimeError, r"2\^53"):
            self.export(instance, "mps")
