"""The CSV tables, and the HDF5 files in h5py and xarray, all tell the same story."""

import json
import re
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx


@pytest.fixture
def table(penstock, solved, tmp_path):
    def export(name, source=solved / "result.h5"):
        penstock("export", source, "--table", name, "-o", tmp_path / "table.csv")
        return pd.read_csv(tmp_path / "table.csv")

    return export


@pytest.fixture
def answer(solved):
    return json.loads((solved / "schedule.json").read_text())


def test_the_schedule_meets_demand_and_adds_up_to_the_cost(table, answer):
    schedule, hours = table("schedule"), table("prices").set_index("hour")
    assert schedule.resource.nunique() == 6
    by_hour = schedule.groupby("hour")
    assert list(by_hour.power_mw.sum() + hours.unserved_mw) == approx(list(hours.demand_mw))
    assert list(by_hour.reserve_mw.sum()) == approx(list(hours.reserve_mw))
    paid = schedule.running_cost.sum() + schedule.startup_cost.sum()
    assert paid + 5000 * hours.unserved_mw.sum() == approx(answer["cost"])
    assert hours.time[25] == "2024-02-29T00:00"
    assert hours.surplus_mw.isna().all()
    assert (schedule.volume.notna() == (schedule.resource == "reservoir")).all()


def test_names_stay_text(table, awkward_names):
    markup, formula, accented = awkward_names
    units = table("units")
    for column in (units.unit, units.fuel, table("schedule").unit):
        assert {markup, "'" + formula, accented} <= set(column)
        assert formula not in set(column)


@pytest.mark.parametrize(("price", "suffix"), [("price", ""), ("multiplier", "_at_multipliers")])
def test_payments_follow_from_prices_and_schedule(table, price, suffix):
    rows = table("schedule").merge(table("prices"), on="hour", suffixes=("", "_total"))
    rows["revenue"] = rows.power_mw * rows[f"energy_{price}"]
    rows["revenue"] += rows.reserve_mw.fillna(0) * rows[f"reserve_{price}"]
    sums = rows.groupby("unit", sort=False).sum(numeric_only=True)
    cost = sums.running_cost + sums.startup_cost
    units = table("units")
    assert list(units.cost) == approx(list(cost))
    assert list(units["revenue" + suffix]) == approx(list(sums.revenue))
    assert list(units["uplift" + suffix]) == approx(list((cost - sums.revenue).clip(0)), abs=1e-6)
    assert units["uplift" + suffix].max() > 0


def test_histories_and_budgets_are_those_of_the_file(table, solved):
    with h5py.File(solved / "result.h5") as result:
        assert list(table("iterations").dual_value) == approx(result["history/dual_value"][:])
        multipliers = result["history/energy_multiplier"][:].ravel()
        assert list(table("multipliers").energy_multiplier) == approx(multipliers)
        values = result["hydro/water_value"][:]
        assert list(table("budgets").water_value) == approx(values[~np.isnan(values)])


def test_a_study_gives_one_table_for_all_members(table, studied):
    summary = pd.read_csv(studied / "summary.csv").dropna(subset="cost")
    costs = table("units", studied / "study.h5").groupby("member").cost.sum()
    assert dict(costs) == approx(dict(zip(summary.name, summary.cost, strict=True)))


@pytest.mark.parametrize("name", ["schedule", "prices", "buses", "lines", "limits", "areas"])
def test_the_windows_of_a_chain_add_up_to_it(table, chained, name):
    windows, chain = table(name, chained / "study.h5"), table(name, chained / "chain.h5")
    assert len(windows) == len(chain) > 0
    sums = chain.drop(columns="hour").sum(numeric_only=True)
    assert dict(windows[sums.index].sum()) == approx(dict(sums))


def test_a_window_costs_what_it_keeps(table, chained):
    summary = pd.read_csv(chained / "summary.csv")
    kept = [24 * 700, 23 * 1600 + 3100 + 90 * 9000]
    assert list(table("costs", chained / "study.h5").cost) == approx(kept)
    assert list(summary.kept_cost) == approx(kept)
    assert list(summary["renewable_mwh:wind"]) == approx([24 * 40, 24 * 10])


def test_areas_and_curtailment(table, chained):
    areas = table("areas", chained / "chain.h5").groupby("area").sum(numeric_only=True)
    assert dict(areas.export_mw) == approx({"north": 24 * 50, "south": -24 * 50})
    assert dict(areas.curtailed_mw) == approx({"north": 24 * 20, "south": 0})
    assert dict(areas.unserved_mw) == approx({"north": 0, "south": 90})
    farm = table("units", chained / "chain.h5").set_index("unit").loc["farm"]
    assert (farm.fuel, farm.area, farm.curtailed_mwh) == ("wind", "north", approx(24 * 20))


def test_a_good_day_does_not_offset_the_make_whole_payment_of_a_bad_one(table, chained):
    plant = table("units", chained / "chain.h5").set_index("unit").loc["plant"]
    assert (plant.uplift, plant.daily_uplift) == approx((0, 24 * 100))
    days = table("payments", chained / "chain.h5").query("unit == 'plant'")
    assert list(days.time) == ["2024-01-01T00:00", "2024-01-02T00:00"]
    assert list(days.uplift) == approx([24 * 100, 0])
    assert (days.cost.sum(), days.revenue.sum()) == approx((plant.cost, plant.revenue))


def test_every_group_opens_in_xarray_with_named_dimensions(solved, studied):
    for path in (solved / "result.h5", studied / "study.h5"):
        with xr.open_datatree(path, engine="h5netcdf") as tree:
            for node in tree.subtree:
                assert set(node.dims) <= set(node.coords), node.path


def test_the_lines_of_the_manual_work(solved, studied, answer, tmp_path, monkeypatch):
    manual = (Path(__file__).parents[2] / "docs" / "results.md").read_text()
    (tmp_path / "result.h5").symlink_to(solved / "result.h5")
    (tmp_path / "study.h5").symlink_to(studied / "study.h5")
    monkeypatch.chdir(tmp_path)
    found = {}
    for block in re.findall(r"```python\n(.*?)```", manual, re.S):
        exec(block, found)

    assert found["cost"] == answer["cost"]
    assert list(found["names"]) == list(answer["thermal"])
    assert found["power"].tolist() == [unit["power"] for unit in answer["thermal"].values()]
    assert found["thermal"].power.dims == ("unit", "hour")
    assert found["thermal"].power.units == "MW"
    assert str(found["thermal"].time.sel(hour=25).values).startswith("2024-02-29T00:00")
    assert float(found["energy"].sel(unit="=1+2")) == approx(
        sum(answer["thermal"]["=1+2"]["power"])
    )
    summary = pd.read_csv(studied / "summary.csv")
    assert list(found["summary"].member.values) == list(summary.name)
    assert list(found["summary"].cost.values) == approx(list(summary.cost), nan_ok=True)
    assert found["member"].attrs["cost"] == approx(summary.cost.min())
