"""Times penstock.optimize(n) beside n.optimize() with HiGHS, end to end and on one thread each.

Both are asked for a gap of 0.1%, and HiGHS may stop at a schedule as good as Penstock's. Exits 1 if
either's bound is above the other's cost.
"""

from __future__ import annotations

import argparse
import logging
import math
import sys
import time
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pypsa

import penstock
from bench.cases import BUNDLED, shared_folder
from bench.markdown import Row, figure, money, percent, table

GAP = 1e-3


class Habits(NamedTuple):
    """Synthetic, but of the usual size for the kind of plant. Costs are for each MW of capacity."""

    p_min_pu: float
    hours_up_or_down: int
    ramp_limit: float
    start_up_cost: float
    stand_by_cost: float


HABITS = {
    "Nuclear": Habits(0.5, 12, 0.3, 120, 2),
    "Brown Coal": Habits(0.5, 8, 0.4, 90, 2),
    "Hard Coal": Habits(0.4, 6, 0.5, 70, 3),
    "Gas": Habits(0.35, 3, 1, 35, 4),
    "Oil": Habits(0.3, 1, 1, 25, 5),
}


def with_commitment(network: Any, seed: int, load: float) -> Any:
    """Makes the thermal plants committable, each with costs a little off those of its kind."""
    n = network.copy()
    numbers = np.random.default_rng(seed)
    n.loads_t.p_set *= load
    for carrier, habits in HABITS.items():
        plants = n.generators[n.generators.carrier == carrier]
        ramp = habits.ramp_limit if habits.ramp_limit < 1 else math.nan
        spread = numbers.uniform(0.8, 1.2, (3, len(plants)))
        for attribute, value in {
            "committable": True,
            "p_min_pu": habits.p_min_pu,
            "min_up_time": habits.hours_up_or_down,
            "min_down_time": habits.hours_up_or_down,
            "up_time_before": 24,
            "ramp_limit_up": ramp,
            "ramp_limit_down": ramp,
            "ramp_limit_start_up": ramp + 0.3,
            "ramp_limit_shut_down": ramp + 0.3,
            "start_up_cost": habits.start_up_cost * plants.p_nom * spread[0],
            "stand_by_cost": habits.stand_by_cost * plants.p_nom * spread[1],
            "marginal_cost": plants.marginal_cost * spread[2],
        }.items():
            n.generators.loc[plants.index, attribute] = value
    return n


def networks(shared: Path) -> Iterator[tuple[str, Any]]:
    for path in sorted((BUNDLED / "pypsa").glob("*.nc")):
        yield path.stem, pypsa.Network(path)
    path = shared / "extended" / "data" / "pypsa" / "scigrid-de.nc"
    if not path.exists():
        print(f"No benchmark data in {shared}: scigrid-de is left out.", file=sys.stderr)
        return
    germany = pypsa.Network(path)
    yield "scigrid-de", germany
    for seed, load in enumerate((1.0, 0.9), start=1):
        yield f"scigrid-de-commitment-{seed}", with_commitment(germany, seed, load)


def compare(name: str, network: Any, multiple: float) -> tuple[Row, bool]:
    """The row, and whether the two answers agree."""
    ours, theirs = network.copy(), network.copy()
    began = time.perf_counter()
    result = penstock.optimize(ours, gap=GAP, threads=1)
    seconds = time.perf_counter() - began

    assert result.cost is not None and result.lower_bound is not None
    options = {"threads": 1, "mip_rel_gap": GAP, "output_flag": False}
    options |= {"time_limit": multiple * seconds, "objective_target": result.cost}
    began = time.perf_counter()
    theirs.optimize(solver_options=options, io_api="direct")
    peer_seconds = time.perf_counter() - began
    info = theirs.model.solver_model.getInfo()
    peer_cost = info.objective_function_value
    peer_bound = info.mip_dual_bound if theirs.generators.committable.any() else peer_cost

    is_stopped = theirs.model.solver_model.getModelStatus().name == "kTimeLimit"
    more_than = "more than " if is_stopped else ""
    row = {
        "Network": name,
        "Time, s": figure(seconds),
        "Cost, $": money(result.cost),
        "Gap": percent(result.gap),
        "PyPSA time, s": more_than + figure(peer_seconds),
        "PyPSA cost, $": money(peer_cost),
        "PyPSA bound, $": money(peer_bound),
        "Over PyPSA's cost": percent(result.cost / peer_cost - 1, "+"),
        "Sooner": f"{more_than}{figure(peer_seconds / seconds)}×",
    }
    rounding = 1e-6 * abs(result.cost)
    return row, max(result.lower_bound, peer_bound) <= min(result.cost, peer_cost) + rounding


def main() -> int:
    parser = argparse.ArgumentParser("scripts/pypsa-benchmark.sh", description=__doc__)
    parser.add_argument("--case", default="*", metavar="PATTERN", help="only networks named so")
    parser.add_argument("--multiple", type=float, default=200, help="HiGHS's limit over ours [200]")
    parser.add_argument("--shared", type=Path, default=shared_folder(), help="[../shared]")
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    outcomes = []
    for name, network in networks(options.shared):
        if fnmatch(name, options.case):
            outcomes.append(compare(name, network, options.multiple))
            print("; ".join(outcomes[-1][0].values()), file=sys.stderr, flush=True)
    print(table([row for row, _ in outcomes]), end="")
    return 0 if all(agrees for _, agrees in outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
