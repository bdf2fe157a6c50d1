"""The population mode: its samples, its arithmetic, and a seeded slice that must be solved well."""

import csv
import json
import os
import subprocess
import sys
from datetime import timedelta
from itertools import pairwise
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"
sys.path.insert(0, str(SCRIPTS))

from bench.cases import shared_folder  # noqa: E402
from bench.families import MIXES, members  # noqa: E402
from bench.population import family_row  # noqa: E402
from bench.trials import Trial, with_verdict  # noqa: E402

WORST_GAP = 0.01


def population(folder, *words):
    command = [sys.executable, "-m", "bench", "population", "--output", folder, *words]
    environment = os.environ | {"PYTHONPATH": str(SCRIPTS)}
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert (folder / "population.csv").exists(), done.stderr
    with (folder / "population.csv").open() as file:
        return done, list(csv.DictReader(file))


def check_slice(folder, count, *words):
    done, rows = population(folder, "--time-limit", "600", *words)
    assert done.returncode == 0, done.stdout + done.stderr
    assert len(rows) == count
    assert {row["case"]: row["gap"] for row in rows if float(row["gap"]) > WORST_GAP} == {}


def test_a_sample_is_seeded_and_a_chain_is_unbroken():
    assert len(members("rts-network", 30, None, 1)) == 366
    assert len(members("grid", 30, 99, 1)) == 30
    assert members("grid", 30, 5, 1) == members("grid", 30, 5, 1) != members("grid", 30, 5, 2)
    (chain,) = members("rts-bus-chained", 30, 5, 1)
    assert [after - day for day, after in pairwise(chain.days)] == [timedelta(1)] * 4


def test_a_row_counts_failures_apart_from_proven_infeasibility():
    trials = [Trial("f", f"f-{k}", "gap_reached", 1, 1, k / 1000, k) for k in range(1, 21)]
    trials += [Trial("f", "f-dry", "infeasible"), Trial("f", "f-lost", "none_found")]
    trials += [Trial("f", "f-unsound", "work_limit", 1, rejected_schedules=2)]
    row = family_row("f", [with_verdict(trial) for trial in trials])
    assert [row[key] for key in ("Cases", "Failures", "Infeasible")] == ["23", "2", "1"]
    gaps = [row[f"Gap: {key}"] for key in ("mean", "median", "90%", "worst")]
    assert gaps == ["1.050%", "1.050%", "1.800%", "2.000%"]
    assert (row["Time, s: 90%"], row["Worst case"], row["Slowest case"]) == ("18", "lost", "20")


@pytest.mark.parametrize(
    ("change", "failure"),
    [
        ({"rejected_schedules": 1}, "a schedule of its own failed the audit"),
        ({"cost": 1}, "rejected: "),
    ],
)
def test_a_wrong_answer_fails_the_run(tmp_path, change, failure):
    real = os.environ.get("PENSTOCK", str(SCRIPTS.parent / "build" / "penstock"))
    program = tmp_path / "program"
    program.write_text(f"""#!{sys.executable}
import json, pathlib, subprocess, sys
subprocess.run([{real!r}, *sys.argv[1:]], check=True)
if sys.argv[1] == "solve":
    path = pathlib.Path(sys.argv[-1])
    path.write_text(json.dumps(json.loads(path.read_text()) | {json.dumps(change)}))
""")
    program.chmod(0o755)
    done, (row,) = population(tmp_path, "--program", program, "--case", "plain-1", "--", "--gap=.1")
    assert done.returncode == 1
    assert row["failure"].startswith(failure)


def test_a_slice_of_the_generated_cases_is_solved(tmp_path):
    mixes = [mix for mix in MIXES if "+" not in mix] + ["storage+grid+heads", "basin+grid"]
    check_slice(tmp_path, len(mixes), "--sample=1", *(f"--family={mix}" for mix in mixes))


@pytest.mark.skipif(not (shared_folder() / "data/rts-gmlc").exists(), reason="needs RTS-GMLC")
def test_a_slice_of_the_days_of_rts_gmlc_is_solved(tmp_path):
    families = ["rts-bus", "rts-network", "rts-network-chained"]
    check_slice(
        tmp_path, 6, "--sample=2", "--seed=1", *(f"--family={family}" for family in families)
    )
