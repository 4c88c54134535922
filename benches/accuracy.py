"""Measure the errors and run times in docs/accuracy.md, and print them as Markdown tables."""

import argparse
import json
import resource
import statistics
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

STANDARD = ["--set", "h=1,alpha=0.5,sigma=0.5", "--initial", "1", "--time", "2.5"]
# One step for every run, so that each seed is the same noise in every row.
BURGERS = ["burgers", "--forced-modes", "3", *STANDARD, "--step", "0.002"]
THIRD_FIGURE = [
    *["burgers", "--noise", "alternating", "--modes", "8", "--elements", "4"],
    *["--set", "h=pi/2,alpha=0.5,sigma=1", "--initial", "1", "--time", "2.5"],
]
WIDER = {
    "fitzhugh-nagumo": ["--initial", "u=1, v=0", "--step", "0.002"],
    "kuramoto-sivashinsky": ["--initial", "1", "--step", "0.0002"],
    "burgers-walls": ["--initial", "1 - x/L", "--elements", "11", "--step", "0.002"],
}
PAIR = "x' = sigma*(y1 - y2)*phi2; y1' = -y1 + sigma*phi1; y2' = -2*y2 + sigma*phi1"
# A run time is taken from a batch of paths that lasts at least this many CPU seconds.
SHORTEST_BATCH = 0.5


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def spread(values: Sequence[float]) -> str:
    return f"{statistics.median(values):#.2g} ({min(values):#.2g}–{max(values):#.2g})"


def model(degree: int, modes: int, projection: str, sigma: int = 2) -> list[str]:
    order = f"sigma^{sigma}, alpha^{degree}+gamma^{degree}"
    return ["--order", order, "--modes", str(modes), "--projection", projection]


@dataclass
class Bench:
    binary: str
    seeds: int

    def run(self, *arguments: str) -> tuple[Any, float]:
        """A command's JSON, and the CPU seconds that it took on one thread."""
        # A run reduces its model anyway, and deriving it in that basis is quicker.
        basis = ["--basis", "reduced"] if "burgers" in arguments else []
        command = [
            self.binary,
            *arguments,
            *basis,
            "--format",
            "json",
            "--threads",
            "1",
        ]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run(command, check=True, capture_output=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        return json.loads(done.stdout), seconds

    def compare(self, *arguments: str) -> list[Any]:
        seeds = range(1, self.seeds + 1)
        return [self.run("compare", *arguments, "--seed", str(seed))[0] for seed in seeds]

    def errors(self, *arguments: str) -> tuple[str, str]:
        """The relative errors of a model and of point sampling, over the seeds."""
        errors = [result["relative_error"] for result in self.compare(*arguments)]
        return spread([e["model"] for e in errors]), spread([e["point_sampling"] for e in errors])

    def cost(self, *arguments: str) -> str:
        """Milliseconds of CPU for each path beyond the first two, so without the derivation."""
        command = ["simulate", *arguments, "--samples", "25", "--summary", "--paths"]
        start, paths = self.run(*command, "2")[1], 4
        while (seconds := self.run(*command, str(2 + paths))[1] - start) < SHORTEST_BATCH:
            paths *= 4
        return f"{float(f'{1000 * seconds / paths:.2g}'):g}"

    def growth(self, time: int, *arguments: str) -> str:
        """The variance of the last column at the end, over the time."""
        flags = ["--time", str(time), "--samples", "1", "--paths", "2000", "--summary"]
        result = self.run("simulate", *arguments, *flags)[0]
        column = result["columns"].index("x") if "x" in result["columns"] else -1
        ends = {k: v[-1][column] / time for k, v in result["summary"]["variance"].items()}
        return "{value:#.3g} ({low:#.3g}–{high:#.3g})".format(**ends)


def models(bench: Bench) -> None:
    header("projection", "order", "modes", "relative error", "ms a path")
    cases = [("published", n, 8, 2) for n in (2, 3, 4)] + [("published", 3, 3, 2)]
    cases += [("overlap", n, 8, 2) for n in (2, 3, 4, 5)]
    cases += [("overlap", n, k, 2) for n, k in ((3, 3), (4, 3), (4, 5), (4, 12))]
    cases += [("overlap", 3, 3, 3)]
    for projection, degree, modes, sigma in cases:
        flags = model(degree, modes, projection, sigma)
        cost = bench.cost(*BURGERS, *flags, "--manifold", "grid")
        row(projection, f"`{flags[1]}`", modes, bench.errors(*BURGERS, *flags)[0], cost)


def differences(bench: Bench) -> None:
    header("finite differences at spacing", "relative error", "ms a path")
    points = [1, 2, 3, 4, 6, 8, 16]
    flags = [*BURGERS, *model(2, 3, "published")]
    results = bench.compare(*flags, "--differences", ",".join(map(str, points)))
    for index, n in enumerate(points):
        errors = [result["differences"][index]["relative_error"] for result in results]
        row(f"h/{n}", spread(errors), bench.cost(*flags, "--differences", str(n)))
    row("the spectral solver", "", bench.cost(*flags, "--microscale"))


def others(bench: Bench) -> None:
    header("system", "order", "model", "point sampling")
    for order in ("sigma^3, alpha^3+gamma^3", "sigma^3, alpha^4+gamma^4"):
        row(
            "lattice",
            f"`{order}`",
            *bench.errors("lattice", "--order", order, *STANDARD),
        )
    for projection in ("published", "overlap"):
        for order in ("sigma^5+alpha^5+gamma^(5/2)", "sigma^2, alpha^6+gamma^6"):
            flags = ["--order", order, "--projection", projection]
            row(
                f"alternating, {projection}",
                f"`{order}`",
                *bench.errors(*THIRD_FIGURE, *flags),
            )


def wider(bench: Bench) -> None:
    degrees = (2, 3, 4, 5)
    header("system", *(f"n = {n}" for n in degrees), "point sampling")
    orders = ";".join(f"sigma^2, alpha^{n}+gamma^{n}" for n in degrees)
    shared = ["--orders", orders, "--projection", "overlap", "--modes", "5", "--forced-modes", "3"]
    for name, flags in WIDER.items():
        results = bench.compare(name, *shared, *flags, "--basis", "reduced", "--time", "2.5")
        errors = [[order["relative_error"] for order in result["orders"]] for result in results]
        sampling = [result["relative_error"]["point_sampling"] for result in results]
        row(f"`{name}`", *map(spread, zip(*errors, strict=True)), spread(sampling))


def variances(bench: Bench) -> None:
    header("run", "growth of the variance of x")
    for flags in (
        ["--microscale"],
        ["--model", "strong"],
        ["--model", "weak", "--covariance", "exact"],
        ["--model", "weak", "--covariance", "published"],
    ):
        row(f"`{' '.join(flags)}`", bench.growth(100, PAIR, "--set", "sigma=1", *flags))
    header("elements", "growth of the variance of the mean")
    for elements in (2, 4, 8, 16):
        flags = ["--elements", str(elements), "--set", f"h=8/{elements},sigma=1"]
        row(elements, bench.growth(1, "diffusion", "--noise", "white", *flags))


def main() -> None:
    tables = {table.__name__: table for table in (models, differences, others, wider, variances)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of slowfold")
    parser.add_argument("--seeds", type=int, default=5, help="how many seeds for each error")
    parser.add_argument("--only", choices=tables, help="measure one table alone")
    options = parser.parse_args()
    for name, table in tables.items():
        if options.only in (None, name):
            table(Bench(options.binary, options.seeds))


if __name__ == "__main__":
    main()
