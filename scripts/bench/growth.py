"""How time and memory grow with each size of a case, on synthetic cases."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from bench.cases import Case, Recipe
from bench.markdown import Row, figure, met, percent, table
from bench.penstock import Penstock, Run

TENFOLD = 15
TENFOLD_SCENARIOS = 12
# "About with the hours", for seven times as many, in the proportion of TENFOLD.
SEVENFOLD = 10.5
MOST_RIVER_GROWTH = 10
RIVER_GAP = 1e-3


@dataclass(frozen=True)
class Growth:
    """The recipe `base`, and the same with `change`. Without `most`, it only has to solve."""

    base: Recipe
    change: Recipe
    most: float | None


WEEK: Recipe = {"units": 70, "hours": 168}
TWO_DAYS: Recipe = {"units": 70, "hours": 48, "wind": 5}
GRID_DAY: Recipe = {"units": 400, "hours": 24, "wind": 20, "buses": 2000}
HYDRO_DAY: Recipe = {
    "units": 70,
    "hours": 24,
    "step-minutes": 30,
    "reservoirs": 160,
    "heads": True,
    "pumps": 4,
    "cuts": 50,
}
GROWTHS = {
    "units": Growth(WEEK, {"units": 700}, TENFOLD),
    "hours": Growth(WEEK, {"hours": 1680}, TENFOLD),
    "most-units": Growth(WEEK, {"units": 10_000}, None),
    "steps": Growth(TWO_DAYS, {"step-minutes": 6}, TENFOLD),
    "products": Growth(TWO_DAYS | {"products": 4}, {"products": 40}, TENFOLD),
    "constraints": Growth(TWO_DAYS | {"constraints": 4}, {"constraints": 40}, TENFOLD),
    "scenarios": Growth(TWO_DAYS | {"scenarios": 10}, {"scenarios": 100}, TENFOLD_SCENARIOS),
    "grid-hours": Growth(GRID_DAY, {"hours": 168}, SEVENFOLD),
    "hydro-hours": Growth(HYDRO_DAY, {"hours": 168}, SEVENFOLD),
}
WATER: Recipe = WEEK | {"reservoirs": 40, "storage": 1, "ties": 1}
RIVERS = {"reservoirs": WATER, "one-river": WATER | {"rivers": 1}}


def title_of(recipe: Recipe) -> str:
    return ", ".join(key if size is True else f"{key} {size:,}" for key, size in recipe.items())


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


def growth_row(title: str, run: Run, base: Run, most: float | None) -> Row:
    if most is None:
        return size_row(title, run, base, "solves")
    growth = max(run.seconds / base.seconds, run.peak_mb / base.peak_mb)
    as_close = run.status == "gap_reached" or (run.gap or 0) <= (base.gap or 0)
    holds = growth <= most and as_close and base.cost is not None
    return size_row(title, run, base, f"at most {most:g}×, at the same gap", holds)


def river_row(title: str, run: Run, base: Run | None) -> Row:
    if base is None:
        return size_row(title, run, None)
    holds = run.seconds <= MOST_RIVER_GROWTH * base.seconds and (run.gap or 0) <= RIVER_GAP
    return size_row(title, run, base, f"0.1% in {MOST_RIVER_GROWTH}× the time of river-aug", holds)


def report(
    penstock: Penstock, river: Case | None, scratch: Path, is_chosen: Callable[[str], bool]
) -> tuple[str, list[Run]]:
    runs: dict[str, Run] = {}
    rows: list[Row] = []

    def solve(recipe: Recipe) -> Run:
        title = title_of(recipe)
        print(title, end=": ", file=sys.stderr, flush=True)
        run = runs[title] = penstock.solve(penstock.generate(scratch / "case.json", recipe))
        print(f"{figure(run.seconds)} s, {run.status}", file=sys.stderr)
        return run

    for name in filter(is_chosen, GROWTHS):
        growth = GROWTHS[name]
        if (title := title_of(growth.base)) not in runs:
            rows.append(size_row(title, solve(growth.base), None))
        grown = solve(growth.base | growth.change)
        rows.append(
            growth_row(f"… with {title_of(growth.change)}", grown, runs[title], growth.most)
        )
    rivers = [RIVERS[name] for name in filter(is_chosen, RIVERS)]
    if river and rivers:
        runs[river.name] = penstock.solve(river)
        rows.append(size_row(river.name, runs[river.name], None))
    for recipe in rivers:
        rows.append(river_row(title_of(recipe), solve(recipe), runs[river.name] if river else None))
    if not rows:
        sys.exit(f"--case fits none of: {', '.join([*GROWTHS, *RIVERS])}")
    return table(rows), list(runs.values())
