"""Solves whole families of cases on one thread each, and reports failures, gaps and times.

families:
  rts-bus, rts-bus-products, rts-network, rts-network-products
        the 48 hours from each day of RTS-GMLC; with -chained, as one rolling horizon
  plain, and each mix of storage, markets, grid, heads and scenarios, such as grid+heads;
  some mixes with river, basin and quarters
        seeds of `penstock generate`

Exits 1 if a case fails. Whatever follows -- goes to the solver, as in:
  population --family 'rts-network*' --sample 20 -- --gap 0.003
"""

from __future__ import annotations

import argparse
import csv
import math
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import astuple, fields
from fnmatch import fnmatch
from pathlib import Path
from statistics import fmean, median

from bench.arguments import common_parser, is_named, positive
from bench.families import FAMILIES, MIXES, Days, Seed, members
from bench.markdown import Row, figure, percent, table
from bench.penstock import Penstock
from bench.trials import Chain, Runner, Trial


def seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError("must be above 0, and finite")
    return float(text)


def make_parser() -> argparse.ArgumentParser:
    parser = common_parser("scripts/benchmark.sh population", __doc__)
    add = parser.add_argument
    add("--family", action="append", metavar="PATTERN", help="as in 'rts-*'; or generated [all]")
    add("--seeds", type=positive, default=30, metavar="N", help="of each mix [30]")
    add("--sample", type=positive, metavar="K", help="only K cases of each family")
    add("--seed", type=int, default=1, metavar="S", help="chooses the sample [1]")
    add("--time-limit", type=seconds, default=60, metavar="SECONDS", help="for each case [60]")
    add("--list", action="store_true", help="name the chosen cases, and solve none")
    parser.set_defaults(mode="population", repeats=1)
    return parser


def rts_gmlc(options: argparse.Namespace) -> Path:
    return Path(options.shared) / "data" / "rts-gmlc"


def choose_families(options: argparse.Namespace) -> list[str]:
    chosen: set[str] = set()
    for pattern in options.family or ["*"]:
        fitting = MIXES if pattern == "generated" else [f for f in FAMILIES if fnmatch(f, pattern)]
        if not fitting:
            sys.exit(f"--family {pattern} fits none of: {', '.join(FAMILIES)}")
        chosen.update(fitting)
    if chosen - MIXES.keys() and not rts_gmlc(options).is_dir():
        print(f"No RTS-GMLC in {rts_gmlc(options)}: its days are left out.", file=sys.stderr)
        chosen &= MIXES.keys()
    return [family for family in FAMILIES if family in chosen]


def choose(options: argparse.Namespace) -> list[Seed | Days]:
    """A chain runs whole if any of its windows is named."""
    chosen = [
        member
        for family in choose_families(options)
        for member in members(family, options.seeds, options.sample, options.seed)
        if any(is_named(options, name) for name in member.names)
    ]
    if not chosen:
        sys.exit("No case fits --family and --case.")
    return chosen


def spread(title: str, values: list[float], show: Callable[[float], str]) -> Row:
    """The percentile is by nearest rank, so it is a value that some case had."""
    if not values:
        return {}
    ordered = sorted(values)
    return {
        f"{title}: mean": show(fmean(ordered)),
        f"{title}: median": show(median(ordered)),
        f"{title}: 90%": show(ordered[math.ceil(9 * len(ordered) / 10) - 1]),
        f"{title}: worst": show(ordered[-1]),
    }


def family_row(family: str, trials: list[Trial]) -> Row:
    """Gaps are those of the cases with a schedule; times include the failures."""
    worst = max(trials, key=lambda trial: (bool(trial.failure), trial.gap or 0))
    slowest = max(trials, key=lambda trial: trial.seconds or 0)
    cpu_seconds = [t.cpu_seconds for t in trials if t.cpu_seconds is not None]
    return {
        "Family": family,
        "Cases": str(len(trials)),
        "Failures": str(sum(bool(t.failure) for t in trials)),
        "Infeasible": str(sum(t.status == "infeasible" and not t.failure for t in trials)),
        **spread("Gap", [t.gap for t in trials if t.gap is not None], percent),
        **spread("Time, s", [t.seconds for t in trials if t.seconds is not None], figure),
        "CPU, s: mean": figure(fmean(cpu_seconds)) if cpu_seconds else "",
        "Worst case": worst.case.removeprefix(f"{family}-"),
        "Slowest case": slowest.case.removeprefix(f"{family}-"),
    }


def chain_row(chain: Chain) -> Row:
    return {
        "Chain": chain.family,
        "Status": chain.status,
        "Time, s": figure(chain.usage.seconds),
        "CPU, s": figure(chain.usage.cpu_seconds),
        "Failure": chain.failure,
    }


def report(trials: list[Trial], chains: list[Chain]) -> str:
    groups = {family: [t for t in trials if t.family == family] for family in FAMILIES}
    if sum(bool(groups[mix]) for mix in MIXES) > 1:
        groups["all generated"] = [trial for trial in trials if trial.family in MIXES]
    tables = [
        [family_row(family, group) for family, group in groups.items() if group],
        [chain_row(chain) for chain in sorted(chains, key=lambda chain: chain.family)],
        [{"Failed case": trial.case, "Why": trial.failure} for trial in trials if trial.failure],
    ]
    return "\n".join(table(rows) for rows in tables if rows)


def solve_all(
    runner: Runner, chosen: list[Seed | Days], jobs: int, path: Path
) -> tuple[list[Trial], list[Chain]]:
    """Rows are written as they come, so a run that is cut short leaves them."""
    trials: list[Trial] = []
    chains: list[Chain] = []
    total = sum(len(member.names) for member in chosen)
    longest_first = sorted(chosen, key=lambda member: -len(member.names))
    pool = ThreadPoolExecutor(jobs)
    try:
        with path.open("w", buffering=1, encoding="utf-8", newline="") as file:
            rows = csv.writer(file, lineterminator="\n")
            rows.writerow(field.name for field in fields(Trial))
            for done in as_completed([pool.submit(runner.run, m) for m in longest_first]):
                solved, chain = done.result()
                chains += [chain] if chain else []
                for trial in solved:
                    trials.append(trial)
                    rows.writerow(astuple(trial))
                    outcome = trial.failure or percent(trial.gap) or trial.status
                    took = "" if trial.seconds is None else f", {figure(trial.seconds)} s"
                    print(f"{len(trials)}/{total} {trial.case}: {outcome}{took}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
    return sorted(trials, key=lambda trial: trial.case), chains


def run(options: argparse.Namespace, penstock: Penstock) -> tuple[str, bool]:
    """The tables, and whether no case failed."""
    chosen = choose(options)
    runner = Runner(penstock, options.time_limit, rts_gmlc(options), options.output / "cases")
    runner.cache.mkdir(exist_ok=True)
    for form in {member.form for member in chosen if isinstance(member, Days)}:
        runner.convert(form)
    trials, chains = solve_all(runner, chosen, options.jobs, options.output / "population.csv")
    failed = any(trial.failure for trial in trials) or any(chain.failure for chain in chains)
    return report(trials, chains), not failed
