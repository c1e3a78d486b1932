"""Plain problems: known optima, and speed past the paper's sizes."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median

from .cliques import OPTIMA, WEIGHTS, Cliques
from .command import SCRATCH, Owatree, Run, WrongAnswerError
from .markdown import figure, proved, table

SEEDS = range(1, 6)
HEADER = ["Work", "Measured"]


def known_optima(owatree: Owatree, cap: float, name: str) -> Iterator[str]:
    every_run: list[Run] = []

    def rows() -> Iterator[list[object]]:
        for cliques, seeds in OPTIMA[name].items():
            runs = [cliques.solve(owatree, seed, "--time-limit", cap) for seed in seeds]
            every_run.extend(runs)
            seconds = [run.seconds for run in runs]
            nodes = mean(run.stats["nodes"] for run in runs)
            yield [cliques, proved(runs), *map(figure, (mean(seconds), max(seconds), nodes))]

    yield from table(["Class", "Proved", "Mean s", "Longest s", "Mean nodes"], rows())
    total = figure(sum(run.seconds for run in every_run))
    yield f"\n{proved(every_run)} proved in {total} s. All agree with optima.tsv."


def thousand_nodes(owatree: Owatree, cap: float) -> Iterator[str]:
    cliques = Cliques(1000, WEIGHTS[3])
    runs = [
        cliques.solve(owatree, seed, "--time-limit", cap, measure_memory=True)
        for seed in range(1, 21)
    ]
    middle = median(run.seconds for run in runs)
    times = f"{figure(middle)} s (longest {figure(max(run.seconds for run in runs))} s)"
    peak = max(run.peak_megabytes or 0 for run in runs)
    work = f"{cliques}, seeds 1 to 20"
    return table(HEADER, [[work, f"{proved(runs)} proved; median {times}; {figure(peak)} MB"]])


def mean_time(owatree: Owatree, cap: float, cliques: Cliques) -> Iterator[str]:
    runs = [cliques.solve(owatree, seed, "--time-limit", cap) for seed in SEEDS]
    seconds = mean(run.seconds for run in runs)
    each = ", ".join(figure(run.seconds) for run in runs)
    measured = f"{figure(seconds)} s ({each}); {proved(runs)} proved"
    return table(HEADER, [[cliques, f"mean {measured}"]])


def sparse(owatree: Owatree, cap: float) -> Iterator[str]:
    gap = 0.0001
    options = ("--gap", gap, "--time-limit", cap)
    instances = [owatree.generate("sparse", n, 5 * n, 5, 1) for n in (10_000, 100_000)]
    small, large = (owatree.solve_repeatedly(instance, *options) for instance in instances)
    peaks = [owatree.solve(i, *options, measure_memory=True).peak_megabytes or 0 for i in instances]
    rows = (
        [f"`{instance.stem.replace('-', ' ')}`", figure(run.seconds), run.gap, figure(peak)]
        for instance, run, peak in zip(instances, (small, large), peaks, strict=True)
    )
    return table([f"With `--gap {gap}`", "Seconds", "Gap", "MB"], rows)


def many_scenarios(owatree: Owatree, _cap: float) -> Iterator[str]:
    def outcome(instance: Path, *options: object) -> str:
        run = owatree.solve(instance, "--time-limit", 3, *options)
        return f"{run.value:,.0f} ({run.gap:.1%})"

    def rows() -> Iterator[list[object]]:
        yield [
            "`sparse 200 2000 100`",
            "decreasing",
            *(outcome(owatree.generate("sparse", 200, 2000, 100, seed)) for seed in (1, 2)),
        ]
        for nodes, scenarios in ((20, 50), (20, 256), (50, 100), (100, 256)):
            instances = (owatree.generate("clique", nodes, scenarios, seed) for seed in (1, 2))
            cells = (outcome(instance, "--weights", "worst") for instance in instances)
            yield [f"`clique {nodes} {scenarios}`", "worst", *cells]

    yield "The value and the gap, with `--time-limit 3`.\n"
    yield from table(["Instances", "Weights", "Seed 1", "Seed 2"], rows())


def threads(owatree: Owatree, cap: float) -> Iterator[str]:
    cliques = Cliques(50, WEIGHTS[10])
    pairs: list[tuple[Run, Run]] = []

    def rows() -> Iterator[list[object]]:
        for seed in SEEDS:
            one, two = (
                cliques.solve(owatree, seed, "--time-limit", cap, "--threads", count)
                for count in (1, 2)
            )
            ratio = "not proved"
            if one.proved and two.proved and one.value is not None:
                two.check(one.value, f"{cliques}, seed {seed}, two threads")
                pairs.append((one, two))
                ratio = figure(one.seconds / two.seconds)
            yield [seed, figure(one.seconds), figure(two.seconds), ratio]

    yield from table([f"Seed of {cliques}", "One thread, s", "Two threads, s", "Speed-up"], rows())
    if pairs:
        gain = sum(one.seconds for one, _ in pairs) / sum(two.seconds for _, two in pairs)
        yield f"\nSpeed-up over the proved seeds: {figure(gain)}."


def vectors(owatree: Owatree, _cap: float) -> Iterator[str]:
    elsewhere = ("--target-dir", str(SCRATCH / "plain"))
    plain = Owatree.build("release", "--no-default-features", *elsewhere)

    def rows() -> Iterator[list[object]]:
        for cliques in (Cliques(100, WEIGHTS[5]), Cliques(25, WEIGHTS[10])):
            instances = [cliques.instance(owatree, seed) for seed in SEEDS]
            without, with_avx2 = (
                [each.solve_repeatedly(i, "--weights", cliques.weights) for i in instances]
                for each in (plain, owatree)
            )
            if [run.stats["nodes"] for run in without] != [run.stats["nodes"] for run in with_avx2]:
                raise WrongAnswerError(f"{cliques}: the two builds search differently")
            slow, fast = (mean(run.seconds for run in runs) for runs in (without, with_avx2))
            yield [cliques, figure(slow), figure(fast), figure(slow / fast)]

    return table(["Class", "Without `simd`, s", "With it, s", "Speed-up"], rows())


def time_limits(owatree: Owatree, _cap: float) -> Iterator[str]:
    rising = ("--weights", ",".join(map(str, range(1, 11))))
    cases: list[tuple[str, tuple[int, ...], tuple[str, ...]]] = [
        ("clique", (80, 10), ()),
        ("clique", (80, 10), ("--threads", "2")),
        ("clique", (60, 10), rising),
        ("clique", (1000, 10), ()),
        ("sparse", (200, 2000, 100), ()),
        ("sparse", (100_000, 500_000, 5), ()),
        *(("clique", (n, 10), ("--method", "mip")) for n in (40, 1000)),
        *(("clique", (n, 10), ("--method", "bb-image")) for n in (40, 1000)),
        *(("clique", (n, 10), ("--method", "bb-linear")) for n in (40, 1000)),
    ]

    def rows() -> Iterator[list[object]]:
        for family, sizes, options in cases:
            instance = owatree.generate(family, *sizes, 1)
            work = " ".join(map(str, (family, *sizes, *options)))
            for limit in (0.1, 1.0):
                run = owatree.solve(instance, "--time-limit", limit, *options)
                yield [f"`{work}`", limit, figure(run.seconds), run.status]

    return table(["Work", "Limit, s", "Took, s", "Status"], rows())
