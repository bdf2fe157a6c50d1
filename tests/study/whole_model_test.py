"""Sweeps with outages, scarce water, markets, grids and uncertainty, against known values."""

import json
import shutil

import h5py
import numpy as np
import pytest
from study_tools import ROOT, rows_of, run, write_simple_case

FAULTS = ROOT / "tests" / "cases" / "faults"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sweep(plan, *arguments, exit_code=0):
    """The rows of the summary. `plan` is a path, or the text of a plan."""
    if isinstance(plan, str):
        with open("plan.toml", "w") as file:
            file.write(plan)
        plan = "plan.toml"
    outputs = ["-o", "s.h5", "--summary", "s.csv", "--gap", 1e-6, "--threads", 1]
    run("sweep", "--plan", plan, *arguments, *outputs, exit_code=exit_code)
    rows = list(rows_of("s.csv").values())
    assert [float(row["rejected_schedules"]) for row in rows] == [0] * len(rows)
    return rows


def costs(rows, column="cost"):
    return [float(row[column]) for row in rows]


def schedule_of(name):
    run("extract", "s.h5", name, "--schedule", "one.json")
    with open("one.json") as file:
        return json.load(file)


def case_of(name):
    run("extract", "s.h5", name, "-o", "one.h5")
    run("convert", "one.h5", "one.json")
    with open("one.json") as file:
        return json.load(file)


def unit(most_mw, price, **more):
    curve = [{"mw": 0, "cost": 0}, {"mw": most_mw, "cost": most_mw * price}]
    limits = {"power_output_minimum": 0, "power_output_maximum": most_mw}
    return limits | {"piecewise_production": curve, "unit_on_t0": 0, "time_down_t0": 9} | more


def write_case(**case):
    with open("a.json", "w") as file:
        json.dump(case, file)


def test_a_unit_trips_only_if_the_plan_says_so():
    shutil.copytree(FAULTS / "trip", ".", dirs_exist_ok=True)
    plan = (FAULTS / "trip" / "plan.toml").read_text().replace("sudden=true\n", "")
    gradual = sweep(plan, exit_code=3)[1]
    assert gradual["status"] == "infeasible" and "unless the outage is sudden" in gradual["reason"]
    shutil.move("s.h5", "gradual.h5")
    assert costs(sweep(plan + "sudden = true\n"))[1] == pytest.approx(52_600)


def test_storage_that_is_out_stands_idle():
    base, out = sweep(FAULTS / "storage-outage" / "plan.toml")
    assert any(schedule_of(base["name"])["storage"]["ps"]["power"][14:20])
    assert schedule_of(out["name"])["storage"]["ps"]["power"][14:20] == [0] * 6


def test_a_reservoir_that_is_out_still_passes_its_minimum_flow():
    plan = 'vary = {quantity = "outage", values = "lake", hours = [15, 20]}'
    _, out = sweep(plan, FAULTS / "windows-dry-spell" / "case.json")
    lake = schedule_of(out["name"])["reservoir"]["lake"]
    assert lake["power"][14:20] == [0] * 6 and min(lake["release"]) >= 5 - 1e-6


@pytest.mark.parametrize(
    "fault, whole_cost",
    [("chain-spills", 0), ("chain-minimum-flow", 471_600), ("chain-quiet-weekend", 134_250)],
)
def test_a_chain_is_not_broken_by_its_own_targets(fault, whole_cost):
    rows = sweep(FAULTS / fault / "plan.toml")
    cost = schedule_of("case/chain/24h")["cost"]
    run("check", FAULTS / fault / "case.json", "one.json")
    assert sum(costs(rows, "kept_cost")) == pytest.approx(cost, abs=1e-3)
    assert whole_cost - 1e-3 <= cost <= 1.01 * whole_cost + 1e-3


def test_windows_outlast_a_dry_spell():
    rows = sweep(FAULTS / "windows-dry-spell" / "plan.toml")
    assert len(costs(rows)) == 6 and "its own targets" in rows[-1]["note"]


def test_a_chain_goes_back_for_a_unit_that_it_stopped_too_soon():
    slow = unit(100, 10, time_down_minimum=4, unit_on_t0=1, time_up_t0=9, time_down_t0=0)
    slow |= {"piecewise_production": [{"mw": 0, "cost": 7}, {"mw": 100, "cost": 1007}]}
    units = {"slow": slow | {"power_output_t0": 0}}
    write_case(time_periods=5, demand=[10, 0, 0, 50, 0], thermal_generators=units)
    rows = sweep("windows = {hours = 1, chain = true, look_ahead_hours = 0}", "a.json")
    assert costs(rows, "kept_cost") == pytest.approx([107, 7, 7, 507, 0])
    with h5py.File("s.h5") as study:
        assert b"look further ahead" in study["chain_summary/note"][0]


def test_the_last_window_looks_ahead_where_the_case_goes_on():
    battery = {"power_output_maximum": 50, "pump_maximum": 50, "efficiency": 1}
    write_case(
        time_periods=4,
        demand=[10, 10, 100, 10],
        thermal_generators={
            "cheap": unit(55, 10, cost_factor=[1, 1, 0.5, 1]),
            "dear": unit(100, 50),
        },
        storage_units={"cell": battery | {"energy_maximum": 90, "energy_t0": 0}},
    )
    rows = sweep("windows = {hours = 2, count = 1, chain = true, look_ahead_hours = 1}", "a.json")
    assert (costs(rows, "hours"), costs(rows, "kept_hours")) == ([3], [2])
    assert costs(rows, "kept_cost") == pytest.approx([650])
    assert schedule_of("a/chain/2h")["cost"] == pytest.approx(650)
    assert case_of("a/chain/2h")["time_periods"] == 2
    run("check", "one.h5")


@pytest.mark.parametrize(
    "plan, flags, cost, overload",
    [
        ("", [], 40 * 10 + 60 * 50, ""),
        ("", ["--no-outages"], 80 * 10 + 20 * 50, ""),
        ('contingencies = "none"', [], 80 * 10 + 20 * 50, ""),
        ('contingencies = "none"', ["--all-outages"], 40 * 10 + 60 * 50, ""),
        ("prices = {overload = 1}", [], 100 * 10 + 2 * 60, 120),
    ],
)
def test_a_plan_prices_overloads_or_leaves_out_the_outages(plan, flags, cost, overload):
    line = {"from": "north", "to": "south", "susceptance": 1, "limit": 40, "emergency_limit": 40}
    write_case(
        time_periods=1,
        buses={"north": {}, "south": {"demand": 100}},
        lines={"a": line, "b": line},
        contingencies="all",
        thermal_generators={
            "cheap": unit(200, 10, bus="north"),
            "dear": unit(200, 50, bus="south"),
        },
    )
    (row,) = sweep(plan, "a.json", *flags)
    assert float(row["cost"]) == pytest.approx(cost)
    assert (row["overload_mwh"] and float(row["overload_mwh"])) == pytest.approx(overload)


def test_a_plan_prices_the_shortfalls_of_products():
    write_case(
        time_periods=2,
        demand=[50, 95],
        thermal_generators={"coal": unit(100, 10, reserve_offers={"fast": 100})},
        reserve_products={"fast": {"amount": 20}},
    )
    (row,) = sweep("prices = {product_shortfall = 100}", "a.json")
    assert float(row["cost"]) == pytest.approx(1450 + 1500)
    assert float(row["product_shortfall_mwh"]) == pytest.approx(15)
    assert row["product_shortfall_hours"] == "2"


def test_a_line_is_derated_or_taken_out():
    line = {"from": "north", "to": "south", "susceptance": 1, "limit": 40}
    write_case(
        time_periods=1,
        buses={"north": {}, "south": {"demand": 100}},
        lines={"a": line, "b": line},
        thermal_generators={
            "cheap": unit(200, 10, bus="north"),
            "dear": unit(200, 50, bus="south"),
        },
    )
    rows = sweep(
        """combine = "one-at-a-time"
        vary = [{quantity = "line_limit", names = "a", values = 0.25},
                {quantity = "line_outage", each = true}, {quantity = "demand", values = 1.5}]""",
        "a.json",
    )
    imported = np.array([80, 20, 40, 40, 80])
    assert costs(rows) == pytest.approx(10 * imported + 50 * ([100] * 4 + [150] - imported))


def test_quarter_hours_with_a_cap_and_a_product_add_up_in_the_summary():
    write_case(
        time_periods=16,
        step_minutes=15,
        start="2024-05-01T00:00",
        demand=[100] * 8 + [10] * 8,
        renewable_generators={"wind": {"power_output_maximum": 20}},
        thermal_generators={
            "coal": unit(100, 10, fuel="coal", reserve_offers={"fast": 100}),
            "gas": unit(100, 50, kind="turbine"),
        },
        reserve_products={"fast": {"amount": 10}},
        constraints={
            "co2": {"period": 2, "maximum": 100, "terms": {"thermal": {"coal": {"output": 1}}}}
        },
    )
    rows = sweep(
        """windows = {hours = 2}
        combine = "one-at-a-time"
        vary = [{quantity = "constraint_limit", values = 0.5},
                {quantity = "product", values = 7}]""",
        "a.json",
    )
    assert [row["start"][-5:] for row in rows] == ["00:00"] * 3 + ["02:00"] * 3
    coal = np.array([100, 50, 60, 0, 0, 0])
    assert costs(rows, "energy_mwh:coal") == pytest.approx(coal, abs=1e-3)
    assert costs(rows, "constraint_use:co2") == pytest.approx(coal, abs=1e-3)
    assert costs(rows[:3], "energy_mwh:turbine") == pytest.approx(160 - coal[:3])
    assert costs(rows, "curtailed_mwh") == pytest.approx([0] * 3 + [20] * 3, abs=1e-3)
    assert costs(rows, "mean_price")[0] == pytest.approx(50) and costs(rows, "starts")[0] >= 2
    run("merge", "s.h5", "-o", "again.h5", "--summary", "again.csv")
    assert list(rows_of("again.csv").values()) == rows


def test_scenarios_come_from_other_windows_and_take_the_members_changes(tmp_path):
    write_simple_case(tmp_path / "a.json", [10, 10, 20, 20, 40, 40])
    rows = sweep(
        """windows = {hours = 2, count = 1}
        vary = {quantity = "demand", values = 2}
        uncertainty = {count = 2, history = "demand", history_step_hours = 2}""",
        "a.json",
    )
    assert costs(rows) == pytest.approx([600, 1200])
    assert costs(rows, "energy_mwh:thermal") == pytest.approx([60, 120])


def test_a_chain_plans_for_noise_and_keeps_what_the_case_then_needs(tmp_path):
    write_simple_case(tmp_path / "a.json", [50] * 6)
    rows = sweep(
        """windows = {hours = 2, chain = true, look_ahead_hours = 1}
        uncertainty = {count = 3, noise = {quantity = "demand", deviation = 0.1}}""",
        "a.json",
    )
    assert costs(rows, "kept_cost") == pytest.approx([1000] * 3)
    assert schedule_of("a/chain/2h")["cost"] == pytest.approx(3000)
    demands = [scenario["demand"] for scenario in case_of(rows[0]["name"])["scenarios"].values()]
    assert len({tuple(demand) for demand in demands}) == 3
    assert costs(rows)[0] == pytest.approx(10 * np.sum(demands) / 3)


def test_a_study_of_the_first_release_resumes():
    """It was stopped by a case that was missing."""
    shutil.copy(ROOT / "tests" / "study" / "unfinished-v1.h5", "s.h5")
    shutil.copy(ROOT / "inputs" / "tiny.json", "late.json")
    first = FAULTS / "storage-outage" / "case.json"
    done = run("sweep", first, "late.json", "-o", "s.h5", "--summary", "s.csv", "--resume")
    assert "resuming with 1 of 2 done" in done.stderr
    assert all(row["starts"] for row in rows_of("s.csv").values())
    with h5py.File("s.h5") as study:
        assert study["members/1"].attrs["format_version"] == 1
