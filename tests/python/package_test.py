"""The Python package, against the program."""

import json
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import penstock as package

ROOT = Path(__file__).resolve().parents[2]
INPUTS = ROOT / "inputs"
TIMES = pd.date_range("2030-03-01 12:00", periods=3, freq="30min")


def from_frames():
    units = pd.DataFrame(
        {
            "power_output_minimum": [10, 0],
            "power_output_maximum": [100, 50],
            "piecewise_production": [
                [{"mw": 10, "cost": 200}, {"mw": 100, "cost": 2000}],
                [{"mw": 0, "cost": 0}, {"mw": 50, "cost": 2500}],
            ],
            "unit_on_t0": [False, False],
            "time_down_t0": np.array([5, 5]),
            "ramp_up_limit": [np.inf, np.nan],
        },
        index=["coal", "gas"],
    )
    wind = {"power_output_maximum": pd.Series([20.0, 0, 10], TIMES)}
    demand = pd.Series([60, 120, 80], TIMES)
    return package.Case(
        demand=demand, thermal_generators=units, renewable_generators={"wind": wind}
    )


def test_it_gives_the_programs_digits(solved):
    result = package.solve(solved / "case.json", gap=0.01)
    theirs = json.loads((solved / "schedule.json").read_text())
    assert (result.cost, result.lower_bound) == (theirs["cost"], theirs["lower_bound"])
    for name, unit in theirs["thermal"].items():
        assert list(result.dispatch["thermal", name]) == unit["power"]
        assert list(result.commitment[name]) == unit["on"]
    stored = package.read_result(solved / "result.h5")
    pd.testing.assert_frame_equal(stored.prices, result.prices)
    assert result.prices.index[0] == pd.Timestamp("2024-02-28")
    assert result.group("storage").level.dims == ("unit", "time")
    assert result.flows.empty


def test_a_case_is_built_and_changed_from_frames_and_series():
    case = from_frames()
    result = package.solve(case)
    assert result.cost == pytest.approx((40 * 20 + 100 * 20 + 20 * 50 + 70 * 20) / 2)
    assert list(result.dispatch.index) == list(TIMES)
    assert list(result.prices["system"].round(2)) == [20, 50, 20]

    units = case.frame("thermal_generators")
    assert case.updated(thermal_generators=units) == case
    units["cost_factor"] = 2
    assert package.solve(case.updated(thermal_generators=units)).cost == 2 * result.cost
    calm = case.updated(renewable_generators={"wind": None})
    assert package.solve(calm).cost == pytest.approx(result.cost + 30 * 20 / 2)
    assert pickle.loads(pickle.dumps(case)) == case
    assert pickle.loads(pickle.dumps(result)).dispatch.equals(result.dispatch)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": pd.Series(1.0, TIMES + pd.Timedelta("1D"))}, "start is 2030-03-01T12:00, but"),
        ({"demand": pd.Series(1.0, TIMES[::-1].append(TIMES))}, "demand: the times .* evenly"),
        ({"demand": [1, float("nan"), 3]}, "demand"),
        ({"thermal_generators": {"gas": {"power_output_minimum": 70}}}, 'unit "gas": power_output'),
    ],
)
def test_a_faulty_change_is_named(changes, message):
    with pytest.raises(package.InputError, match=message):
        from_frames().updated(changes)


def test_errors_have_the_programs_messages(penstock, tmp_path):
    (tmp_path / "bad.json").write_text('{"time_periods": 2, "demand": [1]}')
    printed = penstock("check", tmp_path / "bad.json", exit_code=2).stderr
    with pytest.raises(package.InputError) as raised:
        package.read_case(tmp_path / "bad.json")
    assert printed == "".join(f"penstock: {line}\n" for line in str(raised.value).splitlines())
    with pytest.raises(package.InputError, match="gap"):
        package.solve(from_frames(), gap=-1)
    with pytest.raises(TypeError, match="no option 'gaps'"):
        package.solve(from_frames(), gaps=1)
    with pytest.raises(OSError, match="missing"):
        package.solve(from_frames()).save(tmp_path / "missing" / "result.h5")


def test_an_infeasible_case_has_a_status_and_no_tables():
    case = from_frames().updated(demand=[60, 400, 80])
    result = package.solve(case)
    assert (result.status, result.cost, result.gap) == ("infeasible", None, None)
    assert package.check(case) == result.message.splitlines()
    with pytest.raises(package.NoScheduleError, match="demand cannot be met in step 2"):
        result.dispatch  # noqa: B018


def test_check_audits_a_result_against_any_case():
    case = from_frames()
    result = package.solve(case)
    assert package.check(case, result) == []
    assert "step 3" in package.check(case.updated(demand=[60, 120, 81]), result)[0]


def test_reading_takes_the_programs_options_and_gives_its_notes():
    grid = INPUTS / "tables" / "grid" / "case.json"
    result = package.solve(grid)
    assert list(result.prices) == list(result.case.frame("buses").index)
    assert list(result.flows["line"]) == list(result.case.frame("lines").index)
    assert package.solve(package.read_case(grid, one_bus=True)).cost < result.cost
    curve = {"quadratic": 0.1, "linear": 20, "constant": 5}
    chords = {"piecewise_production": None, "quadratic_production": curve}
    with pytest.warns(package.Note, match="quadratic"):
        from_frames().updated(thermal_generators={"gas": chords})


def test_scenarios_are_an_index_level():
    result = package.solve(INPUTS / "tables" / "scenarios" / "case.json")
    names = list(result.case.frame("scenarios").index)
    assert list(result.dispatch.index.unique("scenario")) == names
    assert result.prices.index.equals(result.commitment.index)
    own = result.group("renewable").power.sel(scenario=names[1])
    assert np.array_equal(result.dispatch["renewable"].loc[names[1]], own.T)


def test_a_report_is_the_programs_page_and_stays_inside_its_frame(penstock, solved, tmp_path):
    penstock("report", solved / "result.h5", "-o", tmp_path / "page.html")
    report = package.report(package.read_result(solved / "result.h5"))
    assert report.html == (tmp_path / "page.html").read_text()
    assert re.findall("<[a-z/]*", report._repr_html_()) == ["<iframe", "</iframe"]


def test_a_sweep_is_the_programs(studied):
    study = package.sweep(plan=studied / "plan.toml", gap=0.01)
    theirs = package.Study(studied / "study.h5").summary
    pd.testing.assert_series_equal(study.summary["cost"], theirs["cost"], check_exact=True)
    name = study.summary["cost"].idxmin()
    assert study.result(name).cost == theirs["cost"].min()
    assert "</html>" in package.report(study).html

    cases = [from_frames().updated(name="=day", demand=[60, mw, 80]) for mw in (100, 400)]
    assert list(package.sweep(cases).summary["status"]) == ["gap_reached", "infeasible"]


def endless(**options):
    return package.solve(INPUTS / "week.json", gap=0, effort=1e6, time_limit=60, **options)


def test_other_threads_run_during_a_solve_and_ctrl_c_keeps_the_best_schedule():
    has_schedule = threading.Event()

    def press():
        has_schedule.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=press, daemon=True).start()
    result = endless(progress=lambda now: now.cost and has_schedule.set())
    assert result.status == "interrupted"
    assert package.check(result.case, result) == []


def test_progress_is_printed_or_passed_on_and_its_errors_end_the_solve(capsys):
    package.solve(from_frames(), progress=True)
    assert capsys.readouterr().err.startswith("phase ")
    with pytest.raises(ZeroDivisionError):
        endless(progress=lambda now: 1 / 0)


def test_solves_in_several_threads_give_the_same_digits(bundled):
    cases = [package.read_case(path) for path in sorted((bundled / "grid").glob("*"))[:8]]

    def figures(case):
        result = package.solve(case, threads=1)
        return result.cost, result.lower_bound

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(figures, cases)) == list(map(figures, cases))


ON_RANKS = """
import sys
from mpi4py import MPI
import penstock

comm = MPI.COMM_WORLD
case = penstock.read_case(sys.argv[1]) if comm.rank == 0 else None
result = penstock.solve(case, comm=comm)
study = penstock.sweep([sys.argv[1]], output=sys.argv[2], comm=comm)
assert (result is None) == (study is None) == (comm.rank > 0)
for call in (penstock.solve, lambda path, comm: penstock.sweep({"": path}, comm=comm)):
    try:
        call("missing.json" if comm.rank == 0 else sys.argv[1], comm=comm)
        sys.exit(1)
    except penstock.InputError as error:
        assert "missing.json" in str(error) or "names" in str(error)
try:
    penstock.solve(None, comm=comm)
except penstock.InputError:
    if comm.rank == 0:
        print(result.cost, study.summary.cost.item(), result.group("timing").attrs["ranks"])
"""


def test_ranks_of_mpi4py_share_a_solve_and_the_command_runs_on_them(tmp_path):
    week = INPUTS / "week.json"

    def on_two_ranks(*words):
        command = ["mpirun", "-n", "2", sys.executable, *words]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    cost = package.solve(week).cost
    assert on_two_ranks("-c", ON_RANKS, week, tmp_path / "study.h5") == f"{cost} {cost} 2\n"
    assert "2 ranks" in on_two_ranks("-m", "penstock", "solve", week)


@pytest.mark.parametrize("page", ["tutorial.md", "python.md", "pypsa.md"])
def test_the_manuals_code_runs(page, tmp_path):
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.M | re.S)
    assert blocks
    (tmp_path / "inputs").symlink_to(INPUTS)
    subprocess.run([sys.executable, "-c", "\n".join(blocks)], cwd=tmp_path, check=True)
