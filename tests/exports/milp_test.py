"""HiGHS reads the exported models, and finds the reference optima in them."""

import csv
import gzip
import json
import os
import re
import subprocess
from pathlib import Path

import highsbox
import pytest

CASES = Path(__file__).parents[1] / "cases"
QUICK = re.compile(
    r"edge/|^small/.*-(8|19|22|104|107|121)\."
    r"|-(all-10|grid-10|markets-[19]|steps-3|scenarios-1|water-8)\."
)
REFERENCES = [
    (row["file"], row["best_cost"])
    for table in ("reference.csv", "extended-reference.csv")
    for row in csv.DictReader((CASES / table).read_text().splitlines())
    if QUICK.search(row["file"])
    or ("PENSTOCK_ALL_CASES" in os.environ and "hard/" not in row["file"])
]


def highs(model, *arguments, gap=1e-7):
    model.with_name("options").write_text(f"mip_rel_gap={gap}\nthreads=1\n")
    command = [highsbox.highs_bin_path(), model, "--options_file", "options", *arguments]
    environment = os.environ | {"LD_LIBRARY_PATH": highsbox.highs_lib_dir()}
    return subprocess.run(
        command, cwd=model.parent, env=environment, capture_output=True, text=True
    ).stdout


@pytest.mark.parametrize("form", ["mps", "lp"])
@pytest.mark.parametrize(("file", "optimum"), REFERENCES)
def test_the_optimum_is_the_reference(penstock, bundled, tmp_path, file, optimum, form):
    penstock("export", bundled / file, "-o", tmp_path / f"model.{form}")
    log = highs(tmp_path / f"model.{form}")
    status = re.search(r"(?:Status|Model status *:) +(\w+)", log)[1]
    assert status == ("Optimal" if optimum else "Infeasible")
    if optimum:
        cost = re.search(r"(?:Primal bound|Objective value *:) +(\S+)", log)[1]
        assert float(cost) == pytest.approx(float(optimum), rel=2e-6)


def check_start(penstock, folder, model):
    """HiGHS finds the schedule of the folder's result feasible, at the same cost."""
    penstock("export", folder / "result.h5", "-o", model, "--start", model.with_name("start.sol"))
    log = highs(model, "--read_solution_file", "start.sol", gap=0.5)
    cost = re.search(r"MIP start solution is feasible, objective value is (\S+)", log)[1]
    ours = json.loads((folder / "schedule.json").read_text())["cost"]
    assert float(cost) == pytest.approx(ours, rel=1e-7)


@pytest.mark.parametrize("form", ["mps", "lp"])
def test_highs_starts_from_our_schedule(penstock, solved, tmp_path, form):
    check_start(penstock, solved, tmp_path / f"model.{form}")


def test_highs_starts_from_a_schedule_of_the_whole_model(penstock, tmp_path):
    parts = "--buses 8 --products 2 --constraints 2 --reservoirs 3 --heads --pumps 1 --cuts 2"
    sizes = "--units 10 --hours 3 --step-minutes 30 --wind 1 --scenarios 2"
    penstock("generate", *parts.split(), *sizes.split(), "-o", tmp_path / "case.json")
    outputs = ["-o", tmp_path / "result.h5", "--schedule", tmp_path / "schedule.json"]
    penstock("solve", tmp_path / "case.json", "--gap", 0.05, *outputs)
    check_start(penstock, tmp_path, tmp_path / "model.mps")


def test_gurobis_start_names_each_column_once(penstock, solved, tmp_path):
    start = ["--schedule", solved / "schedule.json", "--start", tmp_path / "start.mst"]
    penstock("export", solved / "case.json", "-o", tmp_path / "model.mps.gz", *start)
    model = gzip.decompress((tmp_path / "model.mps.gz").read_bytes()).decode()
    rows, entries = re.search(r"\nROWS\n(.*)COLUMNS\n(.*)\nRHS\n", model, re.S).groups()
    assert len(set(rows.split()[1::2])) == len(rows.splitlines())
    columns = dict.fromkeys(line.split()[0] for line in entries.splitlines() if "'" not in line)
    comment, *lines = (tmp_path / "start.mst").read_text().splitlines()
    assert comment.startswith("#")
    assert [line.split()[0] for line in lines] == list(columns)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("case.json -o m.mps --start m.sol", "holds no schedule"),
        ("case.json -o m.mps --start m.sol --schedule broken.json", "breaks a rule"),
        ("case.json -o m.mps --schedule schedule.json", "needs --start"),
        ("result.h5 -o m.mps --start m.txt", "must end in .sol"),
        ("result.h5 -o m.lp --table units", "ends in .csv"),
        ("result.h5 -o m.xlsx", "must end in .csv"),
        ("result.h5 -o m.csv.gz", "must end in .csv"),
        ("case.json -o m.csv", "not an HDF5 result"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(penstock, solved, monkeypatch, arguments, message):
    monkeypatch.chdir(solved)
    schedule = json.loads(Path("schedule.json").read_text())
    next(iter(schedule["thermal"].values()))["power"][0] += 1
    Path("broken.json").write_text(json.dumps(schedule))
    assert message in penstock("export", *arguments.split(), exit_code=2).stderr
    assert not list(solved.glob("m.*"))
