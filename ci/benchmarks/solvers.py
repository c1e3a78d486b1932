"""Solves a model file with a general solver on one thread: solvers.py NAME FILE SECONDS.

Prints the answer as JSON. Each solver gets its own process, because OR-Tools and highspy ship
builds of HiGHS that cannot be loaded together. Reading the model is not timed.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypedDict


class Answer(TypedDict):
    proved: bool
    value: float | None
    seconds: float


def highs(path: str, cap: float) -> Answer:
    import highspy

    solver = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": cap}
    for name, setting in options.items():
        solver.setOptionValue(name, setting)
    if solver.readModel(path) != highspy.HighsStatus.kOk:
        sys.exit(f"HiGHS cannot read {path} cleanly")
    start = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - start
    proved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    value = solver.getInfo().objective_function_value if proved else None
    return Answer(proved=proved, value=value, seconds=seconds)


def scip(path: str, cap: float) -> Answer:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParams({"limits/gap": 0.0, "limits/time": cap, "lp/threads": 1})
    start = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - start
    proved = model.getStatus() == "optimal"
    return Answer(proved=proved, value=model.getObjVal() if proved else None, seconds=seconds)


def from_report(command: list[str], optimum: str) -> Answer:
    """Runs a program that writes a report to the file named last, and finds `optimum` there."""
    tool = Path(__file__).parents[1] / "debian-tool"
    program = subprocess.check_output([tool, *command[:2]], text=True).strip()
    with tempfile.NamedTemporaryFile("r") as report:
        start = time.perf_counter()
        subprocess.run([program, *command[2:], report.name], check=True, capture_output=True)
        seconds = time.perf_counter() - start
        found = re.search(optimum, Path(report.name).read_text())
    return Answer(proved=bool(found), value=float(found[1]) if found else None, seconds=seconds)


def cbc(path: str, cap: float) -> Answer:
    command = ["cbc", "coinor-cbc", path, "-sec", str(cap), "-solve", "-solution"]
    return from_report(command, r"^Optimal - objective value (\S+)")


def glpk(path: str, cap: float) -> Answer:
    form = "--lp" if path.endswith(".lp") else "--freemps"
    command = ["glpsol", "glpk-utils", form, path, "--tmlim", str(round(cap)), "--write"]
    return from_report(command, r"\ns mip \d+ \d+ o (\S+)")


def whole(number: float) -> int:
    if number != int(number):
        sys.exit(f"CP-SAT needs whole costs and weights, but the model holds {number}")
    return int(number)


def cp_sat(path: str, cap: float) -> Answer:
    """With whole costs every variable is whole at some optimum, so all are declared so."""
    from ortools.linear_solver.python import model_builder
    from ortools.sat.python import cp_model

    reader = model_builder.Model()
    if not reader.import_from_mps_file(path):
        sys.exit(f"OR-Tools cannot read {path}")
    source = reader.export_to_proto()
    model = cp_model.CpModel()
    variables = [
        model.new_int_var(whole(column.lower_bound), whole(column.upper_bound), column.name)
        for column in source.variable
    ]
    for row in source.constraint:
        terms = zip(row.var_index, row.coefficient, strict=True)
        total = sum(whole(factor) * variables[index] for index, factor in terms)
        low, high = max(row.lower_bound, -(2**60)), min(row.upper_bound, 2**60)
        model.add_linear_constraint(total, whole(low), whole(high))
    costs = [whole(column.objective_coefficient) for column in source.variable]
    model.minimize(cp_model.LinearExpr.weighted_sum(variables, costs))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    # The default level is about as fast on falling weights, and much slower on rising ones.
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = cap
    start = time.perf_counter()
    proved = solver.solve(model) == cp_model.OPTIMAL
    seconds = time.perf_counter() - start
    return Answer(proved=proved, value=solver.objective_value if proved else None, seconds=seconds)


SOLVERS: dict[str, Callable[[str, float], Answer]] = {
    "HiGHS": highs,
    "SCIP": scip,
    "CP-SAT": cp_sat,
}

if __name__ == "__main__":
    print(json.dumps(SOLVERS[sys.argv[1]](sys.argv[2], float(sys.argv[3]))))
