"""Series and data frames as a pandas user has them."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import penstock as package

pytestmark = pytest.mark.filterwarnings("error", "ignore::penstock.Note")
TABLES = Path(__file__).resolve().parents[2] / "inputs" / "tables"
HOURS = pd.date_range("2030-01-01", periods=4, freq="h", name="time")
GAS = pd.DataFrame({"name": ["gas"], "Pmin": 0, "Pmax": 300, "marginal_cost": 10})


def cost_of(case):
    return package.solve(case, threads=1, gap=1e-6).cost


def with_gas(demand, **keys):
    return package.Case(demand=demand, thermal_generators=GAS, **keys)


def sun(values, times):
    return {"sun": {"power_output_maximum": pd.Series(values, times)}}


QUARTERS = {
    "times": lambda series: series,
    "periods": lambda series: series.to_period("15min"),
    "xarray": lambda series: series.to_xarray(),
    "pyarrow": lambda series: series.set_axis(series.index.astype("timestamp[us][pyarrow]")),
    "texts": lambda series: series.set_axis(series.index.astype(str)),
    "objects": lambda series: series.set_axis(series.index.astype(object)),
    "durations": lambda series: series.set_axis(series.index - series.index[0]),
    "times of day": lambda series: series.set_axis(series.index.time),
    "levels": lambda series: pd.concat({2030: series}),
    "one column": lambda series: series.to_frame("load"),
}


@pytest.mark.parametrize("form", QUARTERS)
def test_quarter_hours_are_seen_under_any_index(form):
    if form == "pyarrow":
        pytest.importorskip("pyarrow")
    times = pd.date_range("2030-01-01", periods=4, freq="15min", name="time")
    case = with_gas(QUARTERS[form](pd.Series([10, 20, 30, 40], times).iloc[::-1])).to_dict()
    assert (case["step_minutes"], case["demand"]) == (15, [10, 20, 30, 40])


def test_a_constraints_series_is_taken_by_its_labels():
    load = pd.Series([100, 20, 20, 20], HOURS)
    cap = pd.Series([50, 300, 300, 300], HOURS).sort_index(ascending=False)
    rule = {"maximum": cap, "terms": {"thermal": {"gas": {"output": 1}}}}
    case = with_gas(load, unserved_price=100, constraints={"cap": rule})
    assert cost_of(case) == pytest.approx(6100)
    blocks = {"period": 2, "maximum": cap.resample("2h").sum().iloc[::-1]}
    assert case.updated(constraints={"cap": blocks}).frame("constraints")["maximum"].item() == [
        350,
        600,
    ]
    with pytest.raises(package.InputError, match="cap: maximum: its times are not those of blocks"):
        case.updated(constraints={"cap": blocks | {"maximum": blocks["maximum"].shift(1, "D")}})


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ([2, 3, 4, 5], "its labels differ from those of demand"),
        ([3, 2, 1, 0], "its labels do not rise"),
        ([f"01/02/2030 0{k}:00" for k in range(4)], "make it a time with pd.to_datetime"),
    ],
)
def test_labels_that_cannot_be_lined_up_are_refused(labels, message):
    with pytest.raises(package.InputError, match=message):
        with_gas(pd.Series([1, 2, 3, 4]), renewable_generators=sun(1, labels))


def test_other_labels_follow_the_order_of_demand():
    case = with_gas(
        pd.Series({"day": 5, "night": 6}), renewable_generators=sun([0, 4], ["night", "day"])
    )
    assert case.frame("renewable_generators")["power_output_maximum"].item() == [4, 0]


def test_times_with_zones_are_instants():
    oslo = HOURS.tz_localize("Europe/Oslo")
    case = with_gas(pd.Series([100, 20, 20, 20], oslo))
    same = sun([100, 0, 0, 0], oslo.tz_convert("UTC"))
    assert cost_of(case.updated(renewable_generators=same)) == pytest.approx(600)
    for times, message in [(HOURS.tz_localize("UTC"), "make it|differ"), (HOURS, "have no zone")]:
        with pytest.raises(package.InputError, match=message):
            case.updated(renewable_generators=sun(1, times))
        with pytest.raises(package.InputError, match=message):
            with_gas(pd.Series(1, oslo), renewable_generators=sun(1, times))


@pytest.mark.parametrize("start", ["2030-03-31 00:00+00:00", "2030-10-27 01:00+00:00"])
def test_results_keep_the_zone_across_a_change_of_clocks(start):
    load = pd.Series([10.0, 20, 30, 40], pd.date_range(start, periods=4, freq="h"))
    load = load.tz_convert("Europe/Oslo")
    case = pickle.loads(pickle.dumps(with_gas(load).updated(name="day")))
    result = pickle.loads(pickle.dumps(package.solve(case, threads=1)))
    for found in (result, package.sweep([case], threads=1).result("day")):
        assert found.dispatch.index.equals(load.index)
        assert list(found.dispatch["thermal", "gas"] - load) == pytest.approx([0] * 4)
    assert result.group("thermal").indexes["time"].equals(load.index)


@pytest.mark.parametrize("folder", ["", "grid", "market", "scenarios", "river"])
def test_frames_give_the_case_of_their_csv_files(folder):
    def frames(names):
        names = [names] if isinstance(names, str) else names
        return {Path(name).stem: pd.read_csv(TABLES / folder / name, dtype=str) for name in names}

    keys = json.loads((TABLES / folder / "case.json").read_text())
    keys |= {kind: frames(keys[kind]) for kind in ("fleet", "series") if kind in keys}
    keys["tables"] = {kind: frames(names) for kind, names in keys.get("tables", {}).items()}
    files = package.read_case(TABLES / folder / "case.json")
    assert package.Case(keys, name=files.name) == files


def triangle(**keys):
    units = pd.DataFrame(
        {
            "name": ["cheap", "dear", "sun"],
            "type": ["steam", None, "solar"],
            "bus": [1, 3, 3],
            "Pmin": [0, 0, None],
            "Pmax (GW)": [0.3, 0.3, 0],
            "marginal_cost": [10, 50, None],
        }
    )
    lines = pd.DataFrame({"fbus": [1, 2, 1], "tbus": [2, 3, 3], "x": 0.1, "rateA": [0, 0, 60]})
    buses = pd.DataFrame({"Pd": [0, 0, 1]}, index=[1, 2, 3])
    return package.Case(thermal_generators=units, lines=lines, buses=buses, **keys)


def test_groups_take_the_columns_of_tables_and_wide_frames_give_profiles():
    case = triangle(demand=pd.Series(150, HOURS))
    assert cost_of(case) == pytest.approx(4 * 3900)
    assert triangle(demand=pd.DataFrame({3: 150}, HOURS)).times.equals(HOURS)
    wide = pd.DataFrame({"sun": [0, 60, 60, 0]}, HOURS).iloc[::-1]
    for change in (
        {"renewable_generators": wide},
        {"renewable_generators": {"power_output_maximum": wide}},
        {"renewable_generators": wide.rename_axis(columns="unit").stack().to_xarray()},
        {"series": wide},
    ):
        assert cost_of(case.updated(change)) == pytest.approx(2 * 3900 + 2 * 900)
    by_bus = pd.DataFrame({1: 10, 3: 0}, HOURS)
    assert cost_of(case.updated(demand=by_bus)) == pytest.approx(400)
    wet = case.updated(scenarios={"clear": {"renewable_generators": wide}, "dull": {}})
    assert cost_of(wet) == pytest.approx(3 * 3900 + 900)


def test_a_frame_amends_units_and_may_hold_lists_and_series():
    case = with_gas([100] * 4).updated(thermal_generators={"gas": {"time_down_t0": 3}})
    dearer = case.updated(thermal_generators=pd.DataFrame({"marginal_cost": [20.125]}, ["gas"]))
    assert cost_of(dearer) == pytest.approx(8050)
    assert dearer.frame("thermal_generators")["time_down_t0"].item() == 3
    written = pd.DataFrame({"ramp_up_limit": ["2 MW/min"]}, ["gas"])
    slow = case.updated(thermal_generators=written).frame("thermal_generators")
    assert slow["ramp_up_limit"].item() == 120
    curve = [{"mw": 0, "cost": 0}, {"mw": 100, "cost": 100}]
    row = {"Pmin": 0, "Pmax": pd.Series([100, 0, 0, 0], HOURS), "piecewise_production": curve}
    units = pd.DataFrame([row], ["coal"])
    assert cost_of(case.updated(thermal_generators=units)) == pytest.approx(3100)
    with pytest.raises(package.InputError, match='thermal_generators: column "Pmaz" is not known'):
        case.updated(thermal_generators=GAS.rename(columns={"Pmax": "Pmaz"}))
    with pytest.raises(package.InputError, match="'oil' needs a marginal_cost"):
        case.updated(thermal_generators=pd.DataFrame({"Pmax": [5]}, ["oil"]))


def test_a_case_from_python_gets_the_notes_of_a_file():
    with pytest.warns(package.Note, match="no outage limits its flow"):
        triangle(demand=[150], contingencies="all")


def test_any_name_of_a_sweep_finds_its_result(tmp_path):
    names = ["wet/dry", "=peak", "NA", "007", "+10% gas: 2030.5", "x" * 300]
    cases = {name: with_gas([mw]) for mw, name in enumerate(names, start=1)}
    cases["007"].save(tmp_path / "file.json")
    listed = [case.updated(name=name) for name, case in cases.items()]
    for given in (cases | {"007": tmp_path / "file.json"}, listed):
        study = package.sweep(given, threads=1)
        assert list(study.summary.index) == names
        assert [study.result(name).cost for name in names] == pytest.approx(range(10, 70, 10))


FORKED = """
import multiprocessing, sys, penstock
def cost(_):
    return penstock.solve(sys.argv[1], threads=2, gap=0.05).cost
before = cost(0)
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.map_async(cost, [0]).get(120) == [before] == [cost(0)]
"""


def test_a_forked_worker_solves_after_its_parent_has_used_threads():
    subprocess.run([sys.executable, "-c", FORKED, TABLES.parent / "week.json"], check=True)
