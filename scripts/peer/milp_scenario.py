"""One scenario of a case in the MILP. Line limits are added only once a solution breaks them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from grid import INTACT, Grid
from milp_program import Program, Terms, times
from milp_thermal import Commitment, Output, commit
from ucmodel import (
    GROUPS,
    Json,
    Thermal,
    bus_demands,
    constraint_rows,
    energy_budgets,
    final_level,
    hours_in,
    series,
    thermal_units,
    water_under_way,
)

LINES_PER_HOUR_AND_ROUND = 10
TOLERANCE = 5e-5  # MW


class Scenario:
    def __init__(
        self, model: Program, case: Json, probability: float, common: dict[str, Commitment]
    ) -> None:
        self.model, self.case, self.probability, self.common = model, case, probability, common
        self.hours: int = case["time_periods"]
        self.grid = Grid(case)
        self.supply: dict[tuple[int, int], Terms] = defaultdict(list)  # by bus and hour
        self.reserve: dict[tuple[str, int], Terms] = defaultdict(list)  # by product and hour
        self.outputs: dict[tuple[str, ...], list[Terms]] = defaultdict(
            list
        )  # by path in a schedule
        self.commitments: dict[str, Commitment] = {}
        self.final_volumes: dict[str, int] = {}
        self.overload: dict[tuple[int, int], int] = {}
        self.watched: set[tuple[int, int, int]] = set()
        for unit in thermal_units(case):
            self.thermal(unit)
        for name, lake in case.get("reservoirs", {}).items():
            least = self.hourly(lake, "release_minimum")
            most = self.hourly(lake, "release_maximum", math.inf)
            released = [[(1.0, model.var(*limits))] for limits in zip(least, most, strict=True)]
            self.outputs["reservoir", name, "release"] = released
        for key, add in (
            ("renewable_generators", self.renewable),
            ("hydro_generators", self.hydro),
            ("storage_units", self.storage),
            ("exchanges", self.exchange),
            ("pumps", self.pump),
            ("reservoirs", self.reservoir),
            ("links", self.link),
            ("constraints", self.constraint),
        ):
            for name, data in case.get(key, {}).items():
                add(name, data)
        self.future_cost(case.get("future_cost", []))
        self.balance()
        self.requirement("", case, "reserves", "reserve_shortfall_price")
        for name, product in case.get("reserve_products", {}).items():
            self.requirement(name, product, "amount", "shortfall_price")

    def hourly(self, data: Json, key: str, default: float = 0.0) -> list[float]:
        return series(data.get(key, default), self.hours)

    def priced(self, price: float, low: float = 0, high: float = math.inf) -> int:
        column = self.model.var(low, high)
        self.model.pay(self.probability * price, [(1, column)])
        return column

    def generate(self, group: str, name: str, t: int, terms: Terms) -> None:
        self.supply[self.grid.bus[self.case[GROUPS[group]][name].get("bus", "")], t] += terms
        self.outputs[group, name, "power"].append(terms)

    def share_room(
        self, group: str, name: str, t: int, up: Terms, down: Sequence[Terms], on: int | None = None
    ) -> None:
        """Products take from the room above, and from each of the limits on the room below."""
        unit, model = self.case[GROUPS[group]][name], self.model
        online, offline = unit.get("reserve_offers", {}), unit.get("offline_reserves", {})
        taken: dict[str, Terms] = defaultdict(list)
        for product in online | offline:
            given: Terms = []
            if product in online:
                given.append((1, model.var(0, online[product])))
                taken[self.case["reserve_products"][product].get("direction", "up")] += given
                if on is not None:
                    model.row([*given, (-online[product], on)], "<=", 0)
            if product in offline and on is not None:
                given.append((1, model.var()))
                taken["offline"].append(given[-1])
                model.row([given[-1], (offline[product], on)], "<=", offline[product])
            self.reserve[product, t] += given
            self.outputs[group, name, "reserves", product].append(given)
        for direction, rooms in (("up", [up]), ("down", down)):
            for room in rooms if taken[direction] else []:
                model.row(room + times(-1, taken[direction]), ">=", 0)
        if taken["offline"] and on is not None:
            is_out = any(a <= t + 1 <= b for a, b in unit.get("must_not_run_periods", []))
            most = 0.0 if is_out else self.hourly(unit, "power_output_maximum")[t]
            model.row([*taken["offline"], (most, on)], "<=", most)
        if unit.get("provides_reserve", group != "renewable"):
            self.reserve["", t] += up + times(-1, taken["up"])

    def thermal(self, g: Thermal) -> None:
        is_fast = self.case["thermal_generators"][g.name].get("fast_start")
        if is_fast or g.name not in self.common:
            self.common[g.name] = commit(self.model, g)
        commitment = self.commitments[g.name] = self.common[g.name]
        output = Output(self.model, g, commitment)
        self.model.pay(self.probability, commitment.cost + output.cost)
        for t, on in enumerate(commitment.on):
            self.generate("thermal", g.name, t, [*output.above[t], (g.low[t], on)])
            self.outputs["thermal", g.name, "on"].append([(1, on)])
            self.share_room("thermal", g.name, t, [(1, output.spare[t])], [output.above[t]], on)

    def renewable(self, name: str, unit: Json) -> None:
        low, high, price = (
            self.hourly(unit, k) for k in ("power_output_minimum", "power_output_maximum", "price")
        )
        for t in range(self.hours):
            p, one = self.priced(price[t], low[t], high[t]), self.model.one
            self.generate("renewable", name, t, [(1, p)])
            up, down = [(high[t], one), (-1, p)], [(1, p), (-low[t], one)]
            self.share_room("renewable", name, t, up, [down])

    def hydro(self, name: str, unit: Json) -> None:
        model = self.model
        low, high = (self.hourly(unit, k) for k in ("power_output_minimum", "power_output_maximum"))
        power = [model.var(0, most) for most in high]
        for t, p in enumerate(power):
            if low[t] > 0:
                on = model.var(0, 1, True)
                model.row([(1, p), (-low[t], on)], ">=", 0)
                model.row([(1, p), (-high[t], on)], "<=", 0)
            self.generate("hydro", name, t, [(1, p)])
            self.share_room("hydro", name, t, [(high[t], model.one), (-1, p)], [[(1, p)]])
        for span, energy in energy_budgets(unit, self.hours):
            model.row([(1, power[t]) for t in span], "=", energy)

    def storage(self, name: str, unit: Json) -> None:
        model, efficiency = self.model, unit["efficiency"]
        out_of_service = hours_in(unit.get("must_not_run_periods", []))
        floor, ceiling = unit.get("energy_minimum", 0.0), unit["energy_maximum"]
        before = (-unit["energy_t0"], model.one)
        for t in range(self.hours):
            most = 0.0 if t in out_of_service else unit["power_output_maximum"]
            most_pumped = 0.0 if t in out_of_service else unit["pump_maximum"]
            out, pumped, spare, mode = model.var(), model.var(), model.var(), model.var(0, 1, True)
            level = model.var(floor, ceiling)
            model.row([(1, out), (-most, mode)], "<=", 0)
            model.row([(1, pumped), (most_pumped, mode)], "<=", most_pumped)
            model.row([(1, level), before, (1, out), (-efficiency, pumped)], "=", 0)
            model.row([(1, spare), (1, out)], "<=", most)
            model.row([(1, level), (-1, spare)], ">=", floor)
            self.generate("storage", name, t, [(1, out), (-1, pumped)])
            by_power = [(1, out), (-1, pumped), (most_pumped, model.one)]
            by_space = [(ceiling / efficiency, model.one), (-1 / efficiency, level)]
            self.share_room("storage", name, t, [(1, spare)], [by_power, by_space])
            before = (-1, level)
        model.row([(1, level)], ">=", final_level(unit, "energy"))

    def exchange(self, name: str, tie: Json) -> None:
        most_in, price_in, most_out, price_out = (
            self.hourly(tie, k)
            for k in ("import_maximum", "import_price", "export_maximum", "export_price")
        )
        for t in range(self.hours):
            bought = self.priced(price_in[t], 0, most_in[t])
            sold = self.priced(-price_out[t], 0, most_out[t])
            self.generate("exchange", name, t, [(1, bought), (-1, sold)])

    def pump(self, name: str, pump: Json) -> None:
        for t in range(self.hours):
            flow = self.model.var(0, pump["flow_maximum"])
            self.generate("pump", name, t, [(-pump["mw_per_flow"], flow)])
            self.outputs["pump", name, "flow"].append([(1, flow)])

    def arriving_water(self, name: str, t: int) -> Terms:
        arriving: Terms = []
        for upper_name, upper in self.case["reservoirs"].items():
            if upper.get("downstream") == name:
                under_way = [[(flow, self.model.one)] for flow in water_under_way(upper)]
                arriving += (under_way + self.outputs["reservoir", upper_name, "release"])[t]
        for pump_name, pump in self.case.get("pumps", {}).items():
            sign = (pump["to"] == name) - (pump["from"] == name)
            arriving += times(sign, self.outputs["pump", pump_name, "flow"][t])
        return arriving

    def reservoir(self, name: str, lake: Json) -> None:
        model, release = self.model, self.outputs["reservoir", name, "release"]
        curve = [(p["flow"], p["mw"]) for p in lake["turbine"]]
        slopes = [(p1 - p0) / (q1 - q0) for (q0, p0), (q1, p1) in pairwise(curve)]
        planes = [
            {"mw": p - a * q, "per_flow": a} for (q, p), a in zip(curve, slopes, strict=False)
        ]
        most = [min(mw, curve[-1][1]) for mw in self.hourly(lake, "power_output_maximum", math.inf)]
        floor, ceiling = (self.hourly(lake, k) for k in ("volume_minimum", "volume_maximum"))
        before = (-lake["volume_t0"], model.one)
        for t, inflow in enumerate(self.hourly(lake, "inflow")):
            volume, power = model.var(floor[t], ceiling[t]), model.var(0, most[t])
            turbined, spilled = model.var(0, curve[-1][0]), model.var()
            model.row([*release[t], (-1, turbined), (-1, spilled)], "=", 0)
            gained = times(-1, self.arriving_water(name, t))
            model.row([(1, volume), before, *release[t], *gained], "=", inflow)
            for plane in planes + lake.get("head_planes", []):
                factors = {"per_flow": turbined, "per_volume": volume, "per_spill": spilled}
                under = [(-plane.get(key, 0.0), column) for key, column in factors.items()]
                model.row([(1, power), *under], "<=", plane["mw"])
            if t and "release_ramp_limit" in lake:
                ramp = lake["release_ramp_limit"]
                model.between(release[t] + times(-1, release[t - 1]), -ramp, ramp)
            self.generate("reservoir", name, t, [(1, power)])
            up = [(most[t], model.one), (-1, power)]
            self.share_room("reservoir", name, t, up, [[(1, power)]])
            before = (-1, volume)
        model.row([(1, volume)], ">=", final_level(lake, "volume"))
        gained = [(1, volume), (-lake["volume_t0"], model.one)]
        model.pay(-self.probability * lake.get("water_value", 0.0), gained)
        self.final_volumes[name] = volume

    def future_cost(self, cuts: list[Json]) -> None:
        if cuts:
            future = self.priced(1, -math.inf)
            for cut in cuts:
                water = [(-a, self.final_volumes[n]) for n, a in cut["per_volume"].items()]
                self.model.row([(1, future), *water], ">=", cut["cost"])

    def link(self, name: str, link: Json) -> None:
        most = self.hourly(link, "maximum")
        reverse = self.hourly(link, "reverse_maximum") if "reverse_maximum" in link else most
        for t in range(self.hours):
            flow = self.model.var(-reverse[t], most[t])
            self.supply[self.grid.bus[link["from"]], t].append((-1, flow))
            self.supply[self.grid.bus[link["to"]], t].append((1, flow))
            self.outputs["link", name, "flow"].append([(1, flow)])

    def constraint(self, name: str, constraint: Json) -> None:
        for span, low, high in constraint_rows(constraint, self.hours):
            terms: Terms = []
            for group, members in constraint["terms"].items():
                for member, term in members.items():
                    for t in span:
                        power = self.outputs[group, member, "power"][t]
                        terms += times(term.get("output", 0.0), power)
                        if group == "thermal":
                            unit = self.commitments[member]
                            terms.append((term.get("on", 0.0), unit.on[t]))
                            terms.append((term.get("start", 0.0), unit.start[t]))
            if "price" in constraint:
                terms += [(sign, self.priced(constraint["price"])) for sign in (1, -1)]
            self.model.between(terms, low, high)

    def balance(self) -> None:
        """Gives each bus one column for its supply, so that the rows of lines stay short."""
        demands = bus_demands(self.case)
        self.demand = np.array(list(demands.values()), dtype=float)
        for key, sign in (("unserved", 1), ("surplus", -1)):
            price = self.hourly(self.case, f"{key}_price")
            for (bus, t), demand in np.ndenumerate(self.demand):
                if f"{key}_price" in self.case and (key == "surplus" or self.demand[bus].max() > 0):
                    most = max(0.0, demand) if key == "unserved" else math.inf
                    column = self.priced(price[t], 0, most)
                    self.supply[bus, t].append((sign, column))
                    name = self.grid.bus_names[bus]
                    self.outputs[("bus", name, key) if name else (key,)].append([(1, column)])
        for place, terms in self.supply.items():
            if len(terms) > 1 and self.grid.ends:
                self.supply[place] = [(1, self.model.var(-math.inf))]
                self.model.row(terms + times(-1, self.supply[place]), "=", 0)
        for island in range(self.grid.island.max() + 1):
            buses = np.flatnonzero(self.grid.island == island)
            for t in range(self.hours):
                terms = [term for bus in buses.tolist() for term in self.supply[bus, t]]
                self.model.row(terms, "=", self.demand[buses, t].sum())

    def requirement(self, product: str, data: Json, key: str, price: str) -> None:
        prices = self.hourly(data, price)
        for t, mw in enumerate(self.hourly(data, key)):
            short: Terms = [(1, self.priced(prices[t]))] if price in data else []
            self.model.row(self.reserve[product, t] + short, ">=", mw)

    def add_broken_limits(self, values: Sequence[float]) -> bool:
        """Adds the rows of each hour's worst overloads that are not paid for. True if any is."""
        injections = -self.demand
        for place, terms in self.supply.items():
            injections[place] += sum(a * values[j] for a, j in terms)
        excess, cause = self.grid.overloads(injections)
        for place, column in self.overload.items():
            excess[place] -= values[column] if column < len(values) else 0.0
        for t in range(self.hours):
            for line in np.argsort(-excess[:, t])[:LINES_PER_HOUR_AND_ROUND]:
                if excess[line, t] > TOLERANCE and (line, cause[line, t], t) not in self.watched:
                    self.watch(int(line), int(cause[line, t]), t)
        return bool((excess > TOLERANCE).any())

    def watch(self, line: int, outage: int, t: int) -> None:
        self.watched.add((line, outage, t))
        factors, price = self.grid.shift_factors(line, outage), self.grid.overload_price[line, t]
        limit = (self.grid.limit if outage == INTACT else self.grid.emergency_limit)[line, t]
        flow, of_demand = self.model.var(-math.inf), factors @ self.demand[:, t]
        terms = [(f * a, j) for bus, f in enumerate(factors) for a, j in self.supply[bus, t]]
        self.model.row([*terms, (-1, flow)], "=", of_demand)
        if math.isfinite(price) and (line, t) not in self.overload:
            self.overload[line, t] = self.priced(price)
        paid: Terms = [(-1, self.overload[line, t])] if math.isfinite(price) else []
        for sign in (1, -1):
            self.model.row([(sign, flow), *paid], "<=", limit)

    def schedule(self, values: Sequence[float]) -> Json:
        result: Json = {"thermal": {}}
        for (*path, key), hourly in self.outputs.items():
            place = result
            for name in path:
                place = place.setdefault(name, {})
            column = [sum(a * values[j] for a, j in terms) for terms in hourly]
            place[key] = [round(x) for x in column] if key == "on" else column
        return result
