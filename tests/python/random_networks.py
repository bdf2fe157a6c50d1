"""Seeded small PyPSA networks that use every attribute which the reader covers."""

import numpy as np
import pandas as pd
import pypsa

LINE_TYPES = ["Al/St 240/40 4-bundle 380.0", "490-AL1/64-ST1A 380.0", "own type"]


class Dice:
    def __init__(self, seed, snapshots):
        self.numbers = np.random.default_rng(seed)
        self.snapshots = snapshots

    def one_in(self, count):
        return self.numbers.integers(count) == 0

    def between(self, low, high):
        return round(float(self.numbers.uniform(low, high)), 2)

    def whole(self, low, high):
        return int(self.numbers.integers(low, high + 1))

    def any_of(self, choices):
        return choices[self.numbers.integers(len(choices))]

    def series(self, low, high):
        values = self.numbers.uniform(low, high, len(self.snapshots)).round(2)
        return pd.Series(values, self.snapshots)

    def number_or_series(self, low, high):
        return self.series(low, high) if self.one_in(3) else self.between(low, high)

    def some_of(self, **attributes):
        return {key: value for key, value in attributes.items() if self.one_in(3)}


def random_network(seed):
    n = pypsa.Network()
    times = pd.date_range("2030-01-01 06:00", periods=6, freq=["h", "15min", "3h"][seed % 3])
    n.set_snapshots(range(6) if seed % 7 == 6 else times)
    dice = Dice(seed, n.snapshots)
    has_even_weights = add_weights(n, dice)
    n.add("Carrier", ["AC", "wind"])
    n.add("Carrier", ["coal", "gas"], co2_emissions=[0.34, 0.2])
    buses = add_grid(n, dice)
    for bus in buses:
        n.add("Load", f"at {bus}", bus=bus, p_set=dice.series(40, 240) / len(buses))
        n.add("Generator", f"shed {bus}", bus=bus, p_nom=1e9, sign=1e-3, marginal_cost=0.9)
        n.add(
            "Generator", f"dump {bus}", bus=bus, p_nom=400, p_min_pu=-1, p_max_pu=0,
            marginal_cost=-dice.between(1, 90),
        )  # fmt: skip
    for number in range(dice.whole(2, 4)):
        add_committable(n, dice, f"unit {number}", dice.any_of(buses))
    add_plain_generators(n, dice, buses, has_even_weights)
    add_storage(n, dice, buses)
    if has_even_weights:
        hours = n.snapshot_weightings["generators"].sum()
        if dice.one_in(2):
            n.add("GlobalConstraint", "CO2", sense="<=", constant=dice.between(45, 90) * hours)
        if dice.one_in(4):
            n.add(
                "GlobalConstraint", "wind", type="operational_limit", carrier_attribute="wind",
                sense="<=", constant=20 * hours,
            )  # fmt: skip
    return n


def add_weights(n, dice):
    for kind in n.snapshot_weightings:
        weights = dice.any_of([1.0, 1.0, dice.between(0.25, 4), dice.series(0.5, 3)])
        n.snapshot_weightings[kind] = weights
    return n.snapshot_weightings["generators"].nunique() == 1


def add_grid(n, dice):
    buses = [f"bus {number}" for number in range(dice.any_of([1, 3, 4]))]
    n.add("Bus", buses, v_nom=380)
    if len(buses) == 1:
        return buses
    n.add("LineType", "own type", r_per_length=0.02, x_per_length=0.4, i_nom=2)
    for number, bus in enumerate(buses):
        typed = {"type": dice.any_of(LINE_TYPES), "length": dice.between(20, 90)}
        n.add(
            "Line", str(number), bus0=bus, bus1=buses[number - 1], s_nom=dice.between(20, 70),
            **(typed if dice.one_in(2) else {"x": dice.between(5, 30), "r": 1}),
            **dice.some_of(num_parallel=2, s_max_pu=dice.series(0.6, 1), v_ang_max=0.3),
        )  # fmt: skip
    n.add("Line", "idle", bus0=buses[0], bus1=buses[1], x=1, s_nom=500, active=False)
    n.add("Bus", "low", v_nom=110)
    typed = {"type": "160 MVA 380/110 kV", "tap_position": dice.whole(-3, 3), "s_max_pu": 0.2}
    n.add("Transformer", "0", bus0=buses[0], bus1="low", **typed)
    if dice.one_in(2):
        n.add("Transformer", "1", bus0=buses[1], bus1="low", x=0.03, s_nom=40, tap_ratio=1.05)
    n.add("Bus", "island")
    for number in range(2):
        n.add(
            "Link", f"link {number}", bus0=buses[number], bus1="island", p_nom=dice.between(10, 50),
            **dice.some_of(
                efficiency=dice.number_or_series(0.8, 1), p_min_pu=dice.any_of([-1, 0.1]),
                marginal_cost=dice.number_or_series(0, 5), p_max_pu=dice.series(0.5, 1),
            ),
        )  # fmt: skip
    return [*buses, "low", "island"]


def add_committable(n, dice, name, bus):
    nominal = dice.between(40, 120)
    n.add(
        "Generator", name, bus=bus, committable=True, p_nom=nominal,
        carrier=dice.any_of(["coal", "gas"]), efficiency=dice.between(0.35, 0.55),
        p_min_pu=dice.number_or_series(0.1, 0.45), marginal_cost=dice.number_or_series(10, 60),
        **dice.some_of(
            p_max_pu=dice.series(0.3, 1), stand_by_cost=dice.number_or_series(20, 300),
            start_up_cost=dice.between(0, 900), shut_down_cost=dice.between(0, 200),
            min_up_time=dice.whole(1, 4), min_down_time=dice.whole(1, 4),
            up_time_before=dice.whole(0, 3), down_time_before=dice.whole(0, 2),
            ramp_limit_up=dice.between(0.2, 0.7), ramp_limit_down=dice.between(0.2, 0.7),
            ramp_limit_start_up=dice.between(0.4, 0.9), ramp_limit_shut_down=dice.between(0.4, 0.9),
            p_init=nominal * dice.between(0.2, 1),
        ),
    )  # fmt: skip


def add_plain_generators(n, dice, buses, has_even_weights):
    n.add(
        "Generator", "wind", bus=dice.any_of(buses), carrier="wind", p_nom=90,
        p_max_pu=dice.series(0.2, 1),
        **dice.some_of(marginal_cost=dice.number_or_series(-30, 5), p_min_pu=0.1),
    )  # fmt: skip
    hours = n.snapshot_weightings["generators"].sum()
    set_point = dice.series(10, 30).where(dice.series(0, 1) < 0.3)
    n.add(
        "Generator", "river", bus=dice.any_of(buses), p_nom=40, marginal_cost=25,
        **dice.some_of(
            ramp_limit_up=0.5, ramp_limit_down=0.6, p_init=dice.between(10, 30), p_set=set_point,
            e_sum_max=25 * hours if has_even_weights else np.inf,
        ),
    )  # fmt: skip
    if dice.one_in(3):
        n.add(
            "Generator", "smelter", bus=dice.any_of(buses), sign=-1, p_nom=20, p_min_pu=0.3,
            marginal_cost=-35,
        )  # fmt: skip


def add_storage(n, dice, buses):
    for number in range(dice.whole(0, 2)):
        n.add(
            "StorageUnit", f"storage {number}", bus=dice.any_of(buses), p_nom=dice.between(10, 40),
            max_hours=dice.between(1, 4), efficiency_store=dice.between(0.8, 1),
            **dice.some_of(
                efficiency_dispatch=dice.between(0.8, 1), standing_loss=dice.between(0, 0.05),
                inflow=dice.series(0, 30), marginal_cost=dice.number_or_series(0, 8),
                cyclic_state_of_charge=True, state_of_charge_initial=dice.between(0, 10),
                p_min_pu=dice.any_of([0, -0.5]),
            ),
        )  # fmt: skip
    if dice.one_in(2):
        n.add(
            "Store", "tank", bus=dice.any_of(buses), e_nom=dice.between(20, 80), e_initial=8,
            **dice.some_of(
                e_cyclic=True, standing_loss=0.02, e_min_pu=0.1, e_max_pu=0.9,
                marginal_cost=dice.number_or_series(0, 30),
            ),
        )  # fmt: skip
