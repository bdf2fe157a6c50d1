"""Measures Penstock, and writes Markdown tables. Exits 1 if any answer is wrong.

modes:
  compare   Penstock and HiGHS on the same cases, one thread each; also writes a plot
  quick     Penstock alone, against the stored reference costs
  growth    ten times the units, hours, steps, products, constraints and scenarios; weeks
            of a grid and of a hydro system. --case chooses among these by name
  parallel  two threads and two ranks against one, on the ferc cases, on
            rts-wind-31-200 and on 10,000 generated units, or on any others
  population  every day of RTS-GMLC, and many seeds of each mix of features; see
            population --help

Whatever follows -- goes to `penstock solve`, as in: quick --family ca -- --gap 0.0003
"""

from __future__ import annotations

import argparse
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from textwrap import fill

from bench import compare, growth, highs, parallel, population
from bench.arguments import common_parser, is_named, positive
from bench.cases import GENERATED, Case, reference_cases
from bench.penstock import Penstock
from bench.targets import TARGETS

DEFAULT_FAMILIES = {
    "compare": [f for f, target in TARGETS.items() if target.must_ratio and f != "generated"],
    "quick": [family for family in TARGETS if family != "generated-large"],
    "parallel": ["ferc", "rts-wind", "generated-large"],
}


def limit(text: str) -> str:
    if not re.fullmatch(r"must|aim|\d+(\.\d+)?x?", text):
        raise argparse.ArgumentTypeError(f"{text} is none of: seconds, 100x, must, aim")
    return text


def make_parser() -> argparse.ArgumentParser:
    parser = common_parser("scripts/benchmark.sh", __doc__)
    add = parser.add_argument
    add("mode", nargs="?", default="compare", choices=["compare", "quick", "growth", "parallel"])
    add(
        "--family",
        action="append",
        choices=TARGETS,
        metavar="NAME",
        help=fill(", ".join(TARGETS), 60),
    )
    add(
        "--highs-limit",
        action="append",
        type=limit,
        metavar="LIMIT",
        help="seconds (150), a multiple of Penstock's time (100x), or the family's\n"
        "multiple (must, aim); the shortest of several counts [aim, and 900]",
    )
    add("--repeats", type=positive, metavar="N", help="Penstock's time is a median [3; quick: 1]")
    return parser


def choose_cases(options: argparse.Namespace, penstock: Penstock, scratch: Path) -> list[Case]:
    families = options.family or (TARGETS if options.case else DEFAULT_FAMILIES[options.mode])

    cases = reference_cases(options.shared)
    cases = [case for case in cases if case.family in families and is_named(options, case.name)]
    have_data = (options.shared / "cases" / "reference.csv").exists()
    if not have_data:
        print(f"No benchmark data in {options.shared}: its cases are left out.", file=sys.stderr)
    for family, recipes in GENERATED.items():
        if family in families or (family == "generated" and not (have_data or options.family)):
            cases += [
                penstock.generate(scratch / f"{name}.json", recipe, family)
                for name, recipe in recipes.items()
                if is_named(options, name)
            ]
    if not cases:
        sys.exit("No case fits --family and --case.")
    return cases


def run_mode(options: argparse.Namespace, penstock: Penstock, scratch: Path) -> tuple[str, bool]:
    """The tables, and whether every answer was right."""
    if options.mode == "population":
        return population.run(options, penstock)
    if options.mode == "growth":
        rivers = (case for case in reference_cases(options.shared) if case.name == "river-aug")
        text, runs = growth.report(
            penstock, next(rivers, None), scratch, lambda name: is_named(options, name)
        )
        return text, not any(run.fault for run in runs)
    cases = choose_cases(options, penstock, scratch)
    if options.mode == "parallel":
        if not options.case:  # too short a solve to outweigh the start of the ranks
            cases = [case for case in cases if case.name != "rts-wind-10-10"]
        return parallel.report(penstock, cases, scratch)
    limits = (options.highs_limit or ["aim", "900"]) if options.mode == "compare" else []
    outcomes = compare.run(penstock, cases, limits, options.jobs)
    if any(outcome.peer for outcome in outcomes):
        # Only now, since loading matplotlib takes longer than many a quick run.
        from bench import plot

        plot.write(outcomes, options.output / "compare.svg")
    return compare.report(outcomes), not any(outcome.fault for outcome in outcomes)


def setting(options: argparse.Namespace) -> str:
    said = subprocess.check_output([options.program, "--version"], text=True).partition("\n")[0]
    peer = f" and HiGHS {highs.version()}" if options.mode == "compare" else ""
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    machine = f"{len(os.sched_getaffinity(0))} cores" + (f" of {model[1]}" if model else "")
    command = shlex.join(["scripts/benchmark.sh", *sys.argv[1:]])
    return f"`{command}`, with {said}{peer}, on {machine}.\n"


def main() -> int:
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    if words[:1] == ["population"]:
        options = population.make_parser().parse_args(words[1:split])
        if options.list:
            print(*(name for each in population.choose(options) for name in each.names), sep="\n")
            return 0
    else:
        options = make_parser().parse_args(words[:split])
    repeats = options.repeats or (1 if options.mode == "quick" else 3)
    penstock = Penstock(options.program, words[split + 1 :], repeats)
    options.output.mkdir(parents=True, exist_ok=True)
    heading = setting(options)
    with tempfile.TemporaryDirectory() as scratch:
        tables, sound = run_mode(options, penstock, Path(scratch))
    print(f"{heading}\n{tables}", end="")
    (options.output / f"{options.mode}.md").write_text(f"{heading}\n{tables}", encoding="utf-8")
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
