"""Prices are duals of the fixed-commitment LP, as HiGHS solves it with angles for every outage."""

import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import pandas as pd
import pytest
from expand import in_steps
from milp_program import Program, Terms, times
from milp_scenario import Scenario
from pytest import approx
from ucmodel import Json, bus_demands


class AngleModel(Scenario):
    """Notes the rows whose duals are prices, in the order of the exported tables."""

    def __init__(self, case: Json) -> None:
        self.priced_rows: dict[str, list[int]] = {"buses": [], "products": [], "constraints": []}
        super().__init__(Program(), case, 1.0, {})

    def note(self, table: str, add_rows: Callable[[], None]) -> None:
        first = len(self.model.rows)
        add_rows()
        self.priced_rows[table] += range(first, len(self.model.rows))

    def constraint(self, name: str, constraint: Json) -> None:
        self.note("constraints", lambda: Scenario.constraint(self, name, constraint))

    def requirement(self, product: str, data: Json, key: str, price: str) -> None:
        if product:
            self.note("products", lambda: Scenario.requirement(self, product, data, key, price))
        else:
            super().requirement(product, data, key, price)

    def balance(self) -> None:
        demand = np.array(list(bus_demands(self.case).values()), dtype=float)
        injections: dict[tuple[int, int], int] = {}
        for (bus, t), mw in np.ndenumerate(demand):
            injections[bus, t] = self.model.var(-math.inf)
            terms = [*self.supply[bus, t], (-1, injections[bus, t])]
            for key, sign, most in (("unserved", 1, max(0.0, mw)), ("surplus", -1, math.inf)):
                if f"{key}_price" in self.case:
                    price = self.hourly(self.case, f"{key}_price")[t]
                    terms.append((sign, self.priced(price, 0, most)))
            self.priced_rows["buses"].append(len(self.model.rows))
            self.model.row(terms, "=", mw)
        for t in range(self.hours):
            overloads: list[Terms] = [
                [(-1, self.priced(price))] if math.isfinite(price) else []
                for price in self.grid.overload_price[:, t]
            ]
            for lost in [None, *self.grid.outages]:
                self.state([injections[bus, t] for bus in range(len(demand))], overloads, lost, t)

    def state(
        self, injections: list[int], overloads: list[Terms], lost: int | None, t: int
    ) -> None:
        angles = [self.model.var(-math.inf) for _ in injections]
        at_bus: list[Terms] = [[(-1, column)] for column in injections]
        limits = self.grid.limit if lost is None else self.grid.emergency_limit
        for k, line in enumerate(self.case.get("lines", {}).values()):
            if k != lost:
                a, b = self.grid.ends[k]
                flow = [(line["susceptance"], angles[a]), (-line["susceptance"], angles[b])]
                at_bus[a] += flow
                at_bus[b] += times(-1, flow)
                for sign in (1, -1):
                    self.model.row(times(sign, flow) + overloads[k], "<=", limits[k, t])
        for terms in at_bus:
            self.model.row(terms, "=", 0)


def continuous(case: Json) -> Json:
    """Without all that is discrete but the commitment."""
    for unit in case.get("hydro_generators", {}).values():
        unit["power_output_minimum"] = 0
    for unit in case.get("storage_units", {}).values():
        unit["efficiency"] = 1
    for unit in case["thermal_generators"].values():
        points = unit["piecewise_production"]
        slopes = np.diff([p["cost"] for p in points]) / np.diff([p["mw"] for p in points])
        if (np.diff(slopes) < 0).any():
            unit["piecewise_production"] = [points[0], points[-1]]
    return case


def optimum(highs: highspy.Highs) -> float:
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return float(highs.getObjectiveValue())


CASES = [f"grid/small-grid-{k}" for k in (1, 2, 3, 4)] + ["markets/small-markets-2"]


@pytest.mark.parametrize("name", [*CASES, "markets/small-steps-2"])
def test_prices_are_duals(name: str, penstock: Any, bundled: Path, tmp_path: Path) -> None:
    case = continuous(json.loads((bundled / f"{name}.json").read_text()))
    path, result, answer = (tmp_path / file for file in ("case.json", "out.h5", "out.json"))
    path.write_text(json.dumps(case))
    penstock("solve", path, "--gap", 0.2, "--threads", 1, "-o", result, "--schedule", answer)
    schedule = json.loads(answer.read_text())

    def table(which: str) -> pd.DataFrame:
        penstock("export", result, "--table", which, "-o", tmp_path / "table.csv")
        return pd.read_csv(tmp_path / "table.csv")

    hours = case.get("step_minutes", 60) / 60
    energy = table("buses").price if "buses" in case else table("prices").energy_price
    rules = table("constraints")
    per_hour = [hours ** ("period" not in case["constraints"][rule]) for rule in rules.constraint]
    ours = np.r_[energy * hours, table("products").price * hours, rules.shadow_price * per_hour]

    peer = AngleModel(in_steps(case))
    for unit, commitment in peer.commitments.items():
        for column, on in zip(commitment.on, schedule["thermal"][unit]["on"], strict=True):
            peer.model.low[column] = peer.model.high[column] = on
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    peer.model.hand_over(highs)
    cost = optimum(highs)
    assert schedule["cost"] == approx(cost, rel=1e-6)
    rows = [row for table_rows in peer.priced_rows.values() for row in table_rows]
    theirs = np.array(highs.getSolution().row_dual)[rows]
    assert np.isclose(ours, theirs, atol=1e-3).mean() > 0.6

    # Where the duals are not unique, ours must still be among them. They are if nothing is gained
    # by trading any amount of each row at its price; a few units show it, since the LP is convex.
    for row, price in zip(rows, ours, strict=True):
        for sign in (1, -1):
            highs.addCol(sign * price, 0, 10, 1, [row], [sign])
    assert optimum(highs) == approx(cost, rel=1e-7, abs=0.02)

    if "lines" in case:
        lines, links = table("lines").congestion_rent.sum(), table("links").congestion_rent.sum()
        assert table("limits").congestion_rent.sum() == approx(lines, abs=0.01)
        assert table("costs").congestion_rent[0] == approx(lines + links, abs=0.01)
