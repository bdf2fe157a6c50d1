"""Sixteen ranks on however few processors: their counts, and the projection from them."""

import csv

import h5py
import numpy as np
import pytest
from study_tools import ROOT, run

CASES = ROOT / "tests" / "cases"


@pytest.mark.parametrize("name", ["scenarios/small-scenarios-1", "grid/small-grid-1"])
def test_sixteen_ranks_give_the_same_cost_and_are_counted(name, tmp_path):
    layouts = ["--ranks", "1,16", "--threads", 1, "--partition", "work", "--oversubscribe"]
    outputs = ["-o", tmp_path / "s.h5", "--by-rank", tmp_path / "ranks.csv", "--repeats", 1]
    done = run("scale", CASES / f"{name}.json", *layouts, *outputs, "--project", 64, ranks=16)
    with open(tmp_path / "ranks.csv", encoding="utf-8-sig") as file:
        alone, *rows = csv.DictReader(file)
    assert [int(row["rank"]) for row in rows] == list(range(16))
    assert {row["cost"] for row in rows} == {alone["cost"]}
    assert len({row["collectives"] for row in rows}) == 1
    for column in ("work_seconds", "peak_memory_bytes", "bytes_sent", "bytes_received"):
        assert all(float(row[column]) > 0 for row in rows)
    work = np.array([float(row["work_seconds"]) for row in rows])
    assert work.max() - 1e-9 <= float(rows[0]["critical_path_seconds"]) <= work.sum() + 1e-9
    assert "A projection from those counts, not a measurement" in done.stdout
    with h5py.File(tmp_path / "s.h5") as table:
        assert table["projection/ranks"][-1] == 64
        assert np.isnan(table["projection/measured_seconds"][-1])
    run("report", tmp_path / "s.h5", "-o", tmp_path / "s.html")


def test_a_projection_needs_more_than_one_rank():
    done = run("scale", ROOT / "inputs" / "tiny.json", "--project", 64, exit_code=2)
    assert "--project needs a layout of several ranks" in done.stderr
