"""Restates a case as one plain case for each scenario, in which every step counts as an hour."""

from __future__ import annotations

import copy
import math

from ucmodel import Json


def scenarios(case: Json) -> dict[str, tuple[float, Json]]:
    """Probability and plain case by name. A case without scenarios has one, with an empty name."""
    base = {key: value for key, value in case.items() if key != "scenarios"}
    listed = case.get("scenarios", {"": {}})
    total = sum(changes.get("weight", 1.0) for changes in listed.values())
    return {
        name: (changes.get("weight", 1.0) / total, in_steps(patched(base, changes)))
        for name, changes in listed.items()
    }


def patched(base: Json, changes: Json) -> Json:
    return base | {
        key: patched(base[key], value) if isinstance(value, dict) else value
        for key, value in changes.items()
    }


def scale(data: Json, factor: float, *keys: str) -> None:
    for key in data.keys() & set(keys):
        if isinstance(data[key], list):
            data[key] = [None if x is None else x * factor for x in data[key]]
        elif isinstance(data[key], dict):
            data[key] = {name: x * factor for name, x in data[key].items()}
        else:
            data[key] *= factor


def in_steps(original: Json) -> Json:
    if original.get("step_minutes", 60) == 60:
        return original
    case = copy.deepcopy(original)
    step = case.pop("step_minutes") / 60

    def count(data: Json, shift: float, *keys: str) -> None:
        """Hours become whole steps; `shift` is added before rounding down."""
        for key in data.keys() & set(keys):
            data[key] = math.floor(data[key] / step + shift)

    up, down, nearest = 1 - 1e-6, 1e-6, 0.5
    scale(case, step, "unserved_price", "surplus_price", "reserve_shortfall_price")
    for unit in case["thermal_generators"].values():
        unit.setdefault("time_up_minimum", 1)
        unit.setdefault("time_down_minimum", 1)
        scale(unit, step, "ramp_up_limit", "ramp_down_limit")
        count(unit, up, "time_up_minimum", "time_down_minimum")
        count(unit, down, "time_up_t0", "time_down_t0")
        for point in unit["piecewise_production"]:
            scale(point, step, "cost")
        for start in unit.get("startup", []):
            count(start, up, "lag")
    for unit in case.get("renewable_generators", {}).values():
        scale(unit, step, "price")
    for unit in case.get("hydro_generators", {}).values():
        unit.setdefault("energy_period", 24)
        scale(unit, 1 / step, "energy")
        count(unit, nearest, "energy_period", "energy_first_period")
    for unit in case.get("storage_units", {}).values():
        scale(unit, 1 / step, "energy_minimum", "energy_maximum", "energy_t0", "energy_end")
    for tie in case.get("exchanges", {}).values():
        scale(tie, step, "import_price", "export_price")
    for lake in case.get("reservoirs", {}).values():
        scale(lake, 1 / step, "volume_minimum", "volume_maximum", "volume_t0", "volume_end")
        scale(lake, step, "release_ramp_limit", "water_value")
        count(lake, nearest, "delay")
        for plane in lake.get("head_planes", []):
            scale(plane, step, "per_volume")
    for cut in case.get("future_cost", []):
        scale(cut, step, "per_volume")
    for line in case.get("lines", {}).values():
        scale(line, step, "overload_price")
    for product in case.get("reserve_products", {}).values():
        scale(product, step, "shortfall_price")
    for constraint in case.get("constraints", {}).values():
        if "period" not in constraint:
            scale(constraint, step, "price")
            continue
        if constraint["period"] != "horizon":
            count(constraint, nearest, "period")
        for members in constraint["terms"].values():
            for term in members.values():
                scale(term, step, "output", "on")
    return case
