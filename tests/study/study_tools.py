"""What the tests of sweep, merge and scale share."""

import csv
import json
import os
import subprocess
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("PENSTOCK", str(ROOT / "build" / "penstock"))


def command(*arguments, ranks=0):
    launcher = ["mpirun", "-n", str(ranks), "--bind-to", "none"] if ranks else []
    return [*launcher, PROGRAM, *map(str, arguments)]


def run(*arguments, ranks=0, exit_code=0):
    done = subprocess.run(command(*arguments, ranks=ranks), capture_output=True, text=True)
    assert done.returncode == exit_code, done.stderr
    return done


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def content_of(study):
    """Every array and attribute, but for times and the layout that they were measured on."""
    content = {}

    def add(name, item):
        if "timing" in name or name.endswith("seconds"):
            return
        for key in set(item.attrs) - {"DIMENSION_LIST", "REFERENCE_LIST", "threads"}:
            content[name, key] = repr(item.attrs[key])
        if isinstance(item, h5py.Dataset):
            values = np.asarray(item[()])
            content[name] = values.tolist() if values.dtype == object else values.tobytes()

    with h5py.File(study) as file:
        add("/", file)
        file.visititems(add)
    return content


def write_simple_case(path, demand):
    """One unit of up to 100 MW at 10 $/MWh, so every optimum is plain."""
    unit = {
        "power_output_minimum": 0,
        "power_output_maximum": 100,
        "piecewise_production": [{"mw": 0, "cost": 0}, {"mw": 100, "cost": 1000}],
        "unit_on_t0": 1,
        "time_up_t0": 1,
        "power_output_t0": 0,
    }
    case = {"time_periods": len(demand), "demand": demand, "thermal_generators": {"only": unit}}
    path.write_text(json.dumps(case))
    return path


def write_mixed_plan(folder, chained):
    """Twelve members from a generated case: four windows, each at three fuel prices."""
    run("generate", "--units", 6, "--hours", 48, "--hydro", 1, "-o", folder / "days.json")
    plan = folder / "plan.toml"
    plan.write_text(
        'cases = "days.json"\n'
        f"windows = {{hours = 12, chain = {str(chained).lower()}}}\n"
        "prices = {unserved = 5000, surplus = 5000, reserve_shortfall = 5000}\n"
        'vary = {quantity = "fuel_price", values = [0.5, 2]}\n'
    )
    return ["sweep", "--plan", plan, "--gap", 0.02, "--threads", 1]
