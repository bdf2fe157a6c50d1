#!/usr/bin/env python3
"""Sets NREL's published PLEXOS run of RTS-GMLC beside a daily chain of the same model.

Prints the tables of docs/plexos.md. Needs pandas.
"""

import argparse
import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

Json = dict[str, Any]
PLAN = "windows = {hours = 24, chain = true, look_ahead_hours = 24}"


@dataclass
class Run:
    """Frames have a row for each hour."""

    cost: float
    power: pd.DataFrame  # MW by unit
    prices: pd.DataFrame  # $/MWh by bus


@dataclass
class Comparison:
    case: Json
    plexos: Run
    audited_cost: float  # of PLEXOS's schedule, by Penstock's accounts
    penstock: Run


def published(folder: Path, table: str) -> pd.DataFrame:
    return pd.read_csv(folder / f"PLEXOS_DA_solution_{table}.csv", index_col="time")


def as_in_plexos(unit: Json, first_mw: float) -> Json:
    """Every start and stop costs a cold start and may be at any output; it begins as in hour 1."""
    cold = unit["startup"][-1]["cost"]
    dropped = ("ramp_startup_limit", "ramp_shutdown_limit")
    kept = {key: value for key, value in unit.items() if key not in dropped}
    is_on = first_mw > 0
    return kept | {
        "startup": [{"lag": 1, "cost": cold}],
        "shutdown_cost": cold,
        "ramps_limit_first_last_hour": False,
        "unit_on_t0": int(is_on),
        "power_output_t0": first_mw,
        "time_up_t0": 168 * is_on,
        "time_down_t0": 168 * (not is_on),
    }


def plexos_model(year: Json, power: pd.DataFrame) -> Json:
    """The hours of `power` from RTS-GMLC's year, with fixed hydro output and no reserve."""
    start = pd.Timestamp(power.index[0])
    first = (start - pd.Timestamp(year["start"])) // pd.Timedelta(hours=1)

    def cut(part: Json) -> Json:
        return {
            key: value[first : first + len(power)] if isinstance(value, list) else value
            for key, value in part.items()
        }

    renewables = {name: cut(unit) for name, unit in year["renewable_generators"].items()}
    for name, unit in year["hydro_generators"].items():
        mw = power[name].tolist()
        limits = {"power_output_minimum": mw, "power_output_maximum": mw}
        renewables[name] = {"bus": unit["bus"], "fuel": "Hydro"} | limits
    return {
        "start": start.strftime("%Y-%m-%dT%H:%M"),
        "time_periods": len(power),
        "thermal_generators": {
            name: as_in_plexos(unit, float(power[name].iloc[0]))
            for name, unit in year["thermal_generators"].items()
        },
        "renewable_generators": renewables,
        "buses": {name: cut(bus) for name, bus in year["buses"].items()},
        "lines": year["lines"],
        "links": year["links"],
    }


def plexos_schedule(case: Json, power: pd.DataFrame, flows: pd.DataFrame) -> Json:
    return {
        "thermal": {
            name: {"on": (power[name] > 0).astype(int).tolist(), "power": power[name].tolist()}
            for name in case["thermal_generators"]
        },
        "renewable": {
            name: {"power": power[name].tolist()} for name in case["renewable_generators"]
        },
        "link": {
            name: {"flow": flows[f"{link['from']}_{link['to']}_1"].tolist()}
            for name, link in case["links"].items()
        },
    }


def compare(program: Path, rts_gmlc: Path, solution: Path, work: Path, gap: float) -> Comparison:
    def run(*arguments: object) -> str:
        command = [str(word) for word in (program, *arguments)]
        return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout

    run("convert", rts_gmlc, work / "year.json", "--with-network", "--no-outages")
    power = published(solution, "generation")
    case = plexos_model(json.loads((work / "year.json").read_text()), power)
    (work / "july.json").write_text(json.dumps(case))
    schedule = plexos_schedule(case, power, published(solution, "flow"))
    (work / "plexos.json").write_text(json.dumps(schedule))
    audit = run("check", work / "july.json", work / "plexos.json")
    audited_cost = audit.split("keeps every rule and costs ")[1].split()[0]

    (work / "plan.toml").write_text(PLAN)
    study = work / "study.h5"
    options = ["--gap", gap, "--threads", 1, "-q"]
    run("sweep", work / "july.json", "--plan", work / "plan.toml", "-o", study, *options)
    run("extract", study, "july/chain/24h", "--schedule", work / "chain.json")
    chain = json.loads((work / "chain.json").read_text())
    units = chain["thermal"] | chain["renewable"]
    return Comparison(
        case,
        Run(float(published(solution, "cost").sum().sum()), power, published(solution, "price")),
        float(audited_cost.replace(",", "")),
        Run(
            chain["cost"],
            pd.DataFrame({name: unit["power"] for name, unit in units.items()}, power.index),
            pd.DataFrame(chain["prices"]["bus"], power.index),
        ),
    )


def figures(case: Json, run: Run) -> dict[str, float]:
    units = case["thermal_generators"] | case["renewable_generators"]
    fuels = {name: unit["fuel"] for name, unit in units.items()}
    energy = run.power[list(units)].sum().groupby(fuels).sum()
    is_on = run.power[list(case["thermal_generators"])] > 0
    demands = {name: bus.get("demand", 0) for name, bus in case["buses"].items()}
    demand = pd.DataFrame(demands, run.prices.index)
    paid = demand * run.prices[demand.columns]
    areas = {name: bus["area"] for name, bus in case["buses"].items()}
    by_area = paid.sum().groupby(areas).sum() / demand.sum().groupby(areas).sum()
    hourly = paid.sum(axis=1) / demand.sum(axis=1)
    return {
        "cost, $": run.cost,
        "starts": (is_on & ~is_on.shift(fill_value=True)).sum().sum(),
        **{f"{fuel}, MWh": mwh for fuel, mwh in energy.sort_values(ascending=False).items()},
        "mean price, $/MWh": paid.sum().sum() / demand.sum().sum(),
        **{f"in area {area}": price for area, price in by_area.items()},
        "in the median hour": hourly.median(),
        "in the dearest hour": hourly.max(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rts_gmlc", type=Path, help="the folder of RTS-GMLC")
    parser.add_argument("solution", type=Path, help="the folder of PLEXOS_DA_solution_*.csv")
    parser.add_argument("--penstock", type=Path, default=Path("build/penstock"))
    parser.add_argument("--gap", type=float, default=0.001)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        found = compare(given.penstock, given.rts_gmlc, given.solution, Path(work), given.gap)
    theirs, ours = figures(found.case, found.plexos), figures(found.case, found.penstock)
    print(f"PLEXOS's schedule passes the audit, at ${found.audited_cost:,.0f}.\n")
    print("| | PLEXOS | Penstock |\n|---|---:|---:|")
    for name, value in theirs.items():
        digits = 2 if name.startswith(("mean", "in ")) else 0
        print(f"| {name} | {value:,.{digits}f} | {ours[name]:,.{digits}f} |")


if __name__ == "__main__":
    main()
