"""How time and memory grow with units, hours and reservoirs, on synthetic cases."""

from __future__ import annotations

import sys
from pathlib import Path

from bench.cases import Case
from bench.markdown import Row, figure, met, percent, table
from bench.penstock import Penstock, Run

UNITS, HOURS, MOST_UNITS = 70, 168, 10_000
MOST_GROWTH = 15
MOST_RIVER_GROWTH = 10
RIVER_GAP = 1e-3


def size_row(title: str, run: Run, base: Run | None, target: str = "", holds: bool = True) -> Row:
    return {
        "Case": title,
        "Time, s": figure(run.seconds),
        "Memory, MB": figure(run.peak_mb),
        "Gap": percent(run.gap),
        "Status": run.fault or run.status,
        "Time grows": f"{figure(run.seconds / base.seconds)}×" if base else "",
        "Memory grows": f"{figure(run.peak_mb / base.peak_mb)}×" if base else "",
        "Target": target,
        "Verdict": met(holds and run.cost is not None and not run.fault) if target else "",
    }


def tenfold_row(title: str, run: Run, base: Run) -> Row:
    growth = max(run.seconds / base.seconds, run.peak_mb / base.peak_mb)
    as_close = run.status == "gap_reached" or (run.gap or 0) <= (base.gap or 0)
    target = f"at most {MOST_GROWTH}×, at the same gap"
    return size_row(title, run, base, target, growth <= MOST_GROWTH and as_close)


def river_row(title: str, run: Run, base: Run | None) -> Row:
    if base is None:
        return size_row(title, run, None)
    holds = run.seconds <= MOST_RIVER_GROWTH * base.seconds and (run.gap or 0) <= RIVER_GAP
    return size_row(title, run, base, f"0.1% in {MOST_RIVER_GROWTH}× the time of river-aug", holds)


def report(penstock: Penstock, river: Case | None, scratch: Path) -> tuple[str, list[Run]]:
    runs: list[Run] = []

    def solve(units: int, hours: int, **more: int) -> tuple[str, Run]:
        title = f"{units:,} units × {hours:,} h"
        title += f", {more['reservoirs']} reservoirs" if more else ""
        title += " on one river" if more.get("rivers") == 1 else ""
        print(title, end=": ", file=sys.stderr, flush=True)
        case = penstock.generate(scratch / "case.json", units=units, hours=hours, **more)
        runs.append(penstock.solve(case))
        print(f"{figure(runs[-1].seconds)} s, {runs[-1].status}", file=sys.stderr)
        return title, runs[-1]

    title, base = solve(UNITS, HOURS)
    rows = [
        size_row(title, base, None),
        tenfold_row(*solve(10 * UNITS, HOURS), base),
        tenfold_row(*solve(UNITS, 10 * HOURS), base),
        size_row(*solve(MOST_UNITS, HOURS), base, "solves"),
    ]
    river_run = penstock.solve(river) if river else None
    if river and river_run:
        runs.append(river_run)
        rows.append(size_row(river.name, river_run, None))
    water = {"reservoirs": 40, "storage": 1, "ties": 1}
    rows.append(river_row(*solve(UNITS, HOURS, **water), river_run))
    rows.append(river_row(*solve(UNITS, HOURS, rivers=1, **water), river_run))
    return table(rows), runs
