"""evaluate, against values known by hand."""

import csv
import json

import h5py
import pytest
from study_tools import ROOT, content_of, run

KINDS = ("", "_least", "_most")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_case(path, demands, **more):
    """Beyond 100 MW at 10 $/MWh, a second unit gives more at that price, for 2,000 $ to be on."""

    def unit(fixed):
        curve = [{"mw": 0, "cost": fixed}, {"mw": 100, "cost": fixed + 1000}]
        limits = {"power_output_minimum": 0, "power_output_maximum": 100}
        return limits | {"piecewise_production": curve, "unit_on_t0": 0, "time_down_t0": 9}

    scenarios = {f"day {mw}": {"weight": weight, "demand": [mw]} for mw, weight in demands.items()}
    units = {"base": unit(1), "spare": unit(2000)}
    case = {"time_periods": 1, "demand": [1], "thermal_generators": units, "scenarios": scenarios}
    with open(path, "w") as file:
        json.dump(case | more, file)


def interval(path, name):
    with h5py.File(path) as file:
        return [file.attrs.get(name + kind) for kind in KINDS]


def test_both_savings_are_proven():
    write_case("a.json", {60: 3, 180: 1}, unserved_price=210)
    done = run("evaluate", "a.json", "--gap", 0, "-o", "e.h5")
    # The mean, 90 MW, leaves the spare unit off, and so 80 MW unserved on one day in four.
    assert interval("e.h5", "saving_over_mean") == pytest.approx([80 * 200 / 4 - 2000] * 3, abs=0.1)
    assert interval("e.h5", "saving_of_foresight") == pytest.approx([2000 * 3 / 4] * 3, abs=0.1)
    assert "unserved with a probability of 25%: 20.00 MWh" in done.stdout


def test_a_plan_for_the_mean_that_fails_costs_without_limit():
    write_case("a.json", {60: 3, 180: 1})
    done = run("evaluate", "a.json", "-o", "e.h5")
    assert interval("e.h5", "saving_over_mean") == [None, float("inf"), float("inf")]
    assert 'no schedule in 1 scenario; scenario "day 180"' in done.stdout


def test_commitments_are_judged_on_other_scenarios():
    write_case("calm.json", {60: 1, 70: 1})
    write_case("wild.json", {60: 1, 180: 1})
    run("solve", "calm.json", "-o", "calm.h5")
    run("solve", "wild.json", "--schedule", "wary.json")
    write_case("other.json", {50: 1, 110: 1, 90: 2}, unserved_price=1000)
    plans = ["--commitment", "calm.h5", "--commitment", "wary.json"]
    run("evaluate", "other.json", *plans, "--summary", "e.csv", ranks=2)
    with open("e.csv", encoding="utf-8-sig") as file:
        costs = [float(row["cost"]) for row in csv.DictReader(file)]
    assert costs == pytest.approx([501, 11_001, 901, 2501, 3101, 2901])
    failed = run("evaluate", "wild.json", "--commitment", "calm.h5", exit_code=3)
    assert 'calm.h5: scenario "day 180"' in failed.stderr


@pytest.mark.parametrize(
    "schedule, message",
    [
        ({"status": "infeasible"}, "no schedule of thermal units"),
        ({"thermal": {"base": {"on": [1]}}}, '"spare" needs a list "on"'),
        ({"thermal": {"base": {"on": [1]}, "spare": {"on": [0.5]}}}, "must be 0 or 1"),
        ({"thermal": {"bass": {"on": [1]}}}, 'no thermal unit "bass"'),
    ],
)
def test_a_commitment_that_does_not_fit_is_refused(schedule, message, tmp_path):
    write_case("a.json", {60: 1})
    (tmp_path / "plan.json").write_text(json.dumps(schedule))
    assert message in run("evaluate", "a.json", "--commitment", "plan.json", exit_code=2).stderr


def test_the_intervals_hold_the_optimum_on_any_layout():
    name = "scenarios/small-scenarios-2.json"
    with open(ROOT / "tests" / "cases" / "extended-reference.csv") as file:
        optimum = next(float(r["best_cost"]) for r in csv.DictReader(file) if r["file"] == name)
    for ranks in (0, 3):
        run(
            "evaluate",
            ROOT / "tests" / "cases" / name,
            "--gap",
            0.02,
            "-o",
            f"{ranks}.h5",
            ranks=ranks,
        )
    assert content_of("0.h5") == content_of("3.h5")
    with h5py.File("0.h5") as file:
        least, most = file["expected_cost_least"][()], file["expected_cost_most"][()]
    assert max(least[0], least[2]) <= optimum + 1e-3 and optimum - 1e-3 <= min(most[0], most[1])


def test_water_that_knows_its_future_is_pointed_out():
    season = ROOT / "tests" / "cases" / "faults" / "foresight-zero.json"
    assert "water already knows its whole future" in run("evaluate", season, "-q").stderr
    write_case("a.json", {60: 3, 180: 1}, unserved_price=210)
    assert "knows" not in run("evaluate", "a.json").stderr
