"""The tables, the summary and `check` on a grid that is worked out by hand."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
import pytest
from pytest import approx

Table = Callable[[str], pd.DataFrame]


def unit(bus: str, price: float, **more: Any) -> dict[str, Any]:
    return more | {
        "bus": bus,
        "power_output_minimum": 0,
        "power_output_maximum": 200,
        "piecewise_production": [{"mw": 0, "cost": 0}, {"mw": 200, "cost": 200 * price}],
        "must_run": 1,
        "unit_on_t0": 1,
        "time_up_t0": 1,
        "time_down_t0": 0,
        "power_output_t0": 0,
    }


# Without "=new", "old" takes all that the lines carry, so 60 MW pass, and 10 more on the link.
# In the second half hour the town's own unit must give the other 30 MW.
CASE = {
    "start": "2024-01-01T23:30",
    "step_minutes": 30,
    "time_periods": 2,
    "unserved_price": 1000,
    "buses": {"mine": {}, "town": {"demand": [40, 100]}},
    "lines": {
        "old": {"from": "mine", "to": "town", "susceptance": 1, "emergency_limit": 60},
        "=new": {"from": "mine", "to": "town", "susceptance": 2},
    },
    "contingencies": ["=new"],
    "links": {"cable": {"from": "mine", "to": "town", "maximum": 10}},
    "reserve_products": {"fast": {"amount": 25, "shortfall_price": 4}},
    "constraints": {
        "coal": {"period": "horizon", "maximum": 50, "price": 2}
        | {"terms": {"thermal": {"cheap": {"output": 1}}}}
    },
    "thermal_generators": {
        "cheap": unit("mine", 10),
        "dear": unit("town", 30, reserve_offers={"fast": 20}),
    },
}
FUEL, SHORTFALL, BREACH = 55 * 10 + 15 * 30, 5 * 4, 5 * 2


def solved_with(penstock: Any, folder: Path, case: dict[str, Any]) -> tuple[str, Table]:
    (folder / "case.json").write_text(json.dumps(case))
    summary = penstock("solve", folder / "case.json", "-o", folder / "result.h5").stdout

    def table(name: str) -> pd.DataFrame:
        penstock("export", folder / "result.h5", "--table", name, "-o", folder / "table.csv")
        return pd.read_csv(folder / "table.csv")

    return " ".join(summary.split()), table


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("grid")


@pytest.fixture(scope="module")
def answer(penstock: Any, folder: Path) -> tuple[str, Table]:
    return solved_with(penstock, folder, CASE)


def test_the_grid(answer: tuple[str, Table]) -> None:
    table = answer[1]
    buses = table("buses")
    assert list(buses.time[:2]) == ["2024-01-01T23:30", "2024-01-02T00:00"]
    assert list(buses.price) == approx([12, 12, 12, 30], abs=1e-3)
    assert list(buses.congestion_part) == approx([0, -18, 0, 0], abs=1e-3)
    assert list(table("lines").query("hour == 2").flow_mw) == approx([20, 40])
    [limit] = table("limits").itertuples()
    assert (limit.line, limit.outage, limit.hour) == ("old", "'=new", 2)
    assert (limit.flow_mw, limit.shadow_price) == approx((60, 18), abs=1e-3)
    assert limit.congestion_rent == approx(540, abs=0.1)
    assert table("links").congestion_rent[1] == approx(90, abs=0.1)


def test_markets_and_settlement(answer: tuple[str, Table]) -> None:
    table = answer[1]
    assert list(table("reserves").reserve_mw) == approx([20, 20])
    products = table("products")
    assert [*products.shortfall_mw, *products.price] == approx([5, 5, 4, 4], abs=1e-3)
    [rule] = table("constraints").itertuples()
    assert (rule.use, rule.breach, rule.shadow_price) == approx((55, 5, -2), abs=1e-3)
    units = table("units")
    assert list(units.energy_mwh) == approx([55, 15])
    assert list(units.hours_on) == [1, 1]
    assert list(units.revenue) == approx([55 * 12, 15 * 30 + 20 * 4], abs=0.1)
    assert list(units.lost_opportunity) == approx([(200 - 55) * 2, 0], abs=0.1)
    assert units.revenue_at_multipliers.isna().all()
    [costs] = table("costs").itertuples()
    assert (costs.fuel_cost, costs.shortfall_cost, costs.breach_cost) == approx(
        (FUEL, SHORTFALL, BREACH)
    )


def test_the_summary_and_check(answer: tuple[str, Table], penstock: Any, folder: Path) -> None:
    checked = " ".join(penstock("check", folder / "result.h5").stdout.split())
    for text in (answer[0], checked):
        assert "fuel 1,000.00 shortfalls 20.00 breaches 10.00" in text
        assert '"fast": short by 5.00 MWh, at most 5.00 MW, in steps 1-2' in text
        assert '"coal": 55.00 in all, breached by 5.00' in text
    assert "1 line at a limit; rent 630.00" in answer[0]
    assert "warning" not in answer[0]


def test_an_overload_that_is_paid_for_is_named(penstock: Any, tmp_path: Path) -> None:
    case = json.loads(json.dumps(CASE))
    case["lines"]["old"]["overload_price"] = 8
    summary, table = solved_with(penstock, tmp_path, case)
    assert "overloads 120.00" in summary
    assert '30.00 MW on line "old" in step 2, without line "=new"' in summary
    assert list(table("lines").overload_mw) == approx([0, 30, 0, 0])


def test_each_scenario_has_its_rows(penstock: Any, tmp_path: Path) -> None:
    scenarios = {"usual": {"weight": 3}, "cold": {"buses": {"town": {"demand": [40, 280]}}}}
    summary, table = solved_with(penstock, tmp_path, CASE | {"scenarios": scenarios})
    usual = FUEL + SHORTFALL + BREACH
    cold = usual + 85 * 30 + 5 * 1000 + 10 * 4
    costs = table("costs").set_index("scenario")
    assert dict(costs.cost) == approx({"usual": usual, "cold": cold})
    assert dict(costs.probability) == {"usual": 0.75, "cold": 0.25}
    town = table("buses").query("bus == 'town' and hour == 2").set_index("scenario")
    assert dict(town.price) == approx({"usual": 30, "cold": 1000}, abs=1e-3)
    assert "1.25 MWh expected, with a chance of 25%, at most 10.00 MW, in step 2" in summary


def test_water_from_tables_comes_back_in_hm3(penstock: Any, tmp_path: Path) -> None:
    case = Path(__file__).parents[2] / "inputs/tables/river/case.json"
    penstock("solve", case, "--gap", 0.02, "-o", tmp_path / "result.h5")
    firsts = []
    for options in ([], ["--hm3"]):
        penstock("export", tmp_path / "result.h5", "-o", tmp_path / "lakes.csv", *options)
        firsts.append(pd.read_csv(tmp_path / "lakes.csv").query("hour == 1").set_index("unit"))
    plain, metric = firsts
    net_flow = 55 + metric.pumped["Lift"] - metric.release["High Lake"]
    assert metric.volume["High Lake"] == approx(380 + 0.0036 * net_flow)
    assert metric.water_value["High Lake"] == approx(plain.water_value["High Lake"] / 0.0036)
