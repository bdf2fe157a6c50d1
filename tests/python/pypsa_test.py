"""PyPSA's networks, saved and live, against PyPSA itself."""

import json
import os

import numpy as np
import pandas as pd
import pytest

import penstock as package

pypsa = pytest.importorskip("pypsa")
from random_networks import random_network  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::penstock.Note")
# Few, as PyPSA takes seconds to build each model.
SEEDS = range(7 * int(os.environ.get("PENSTOCK_MORE_SEEDS", "1")))
EXACT = {"mip_rel_gap": 0, "output_flag": False, "threads": 1}


def optimum(model):
    """None if there is no schedule."""
    status, condition = model.solve(solver_name="highs", io_api="direct", **EXACT)
    assert status == "ok" or "infeasible" in condition
    return model.objective.value if status == "ok" else None


def fix_variables(model, solved):
    """Holds each of PyPSA's own variables at what was written back, within its own bounds."""
    for name, variable in model.variables.items():
        kind, _, attribute = name.partition("-")
        table = solved.c[kind].dynamic["p0" if attribute == "s" else attribute]
        values = table[variable.indexes["name"]].rename_axis(columns="name").stack().to_xarray()
        model.add_constraints(variable >= values - 1e-4)
        model.add_constraints(variable <= values + 1e-4)


@pytest.mark.parametrize("seed", SEEDS)
def test_pypsas_optimum_lies_between_bound_and_cost_and_it_accepts_the_schedule(seed):
    network = random_network(seed)
    model = network.copy().optimize.create_model()
    best = optimum(model)
    if best is None:
        with pytest.raises(package.NoScheduleError, match="infeasible"):
            package.optimize(network, threads=1)
        return
    result = package.optimize(network, threads=1, gap=1e-4)
    rounding = 1e-6 * abs(best) + 0.01
    assert result.lower_bound - rounding <= best <= result.cost + rounding
    assert result.cost - best <= 5e-4 * abs(best) + rounding
    assert network.objective == result.cost
    fix_variables(model, network)
    assert optimum(model) == pytest.approx(result.cost, rel=1e-5, abs=2)


@pytest.mark.parametrize("seed", [1, 6])
def test_netcdf_and_a_csv_folder_give_one_case(seed, tmp_path, penstock):
    network = random_network(seed)
    network.name = "same"
    network.export_to_netcdf(tmp_path / "network.nc")
    network.export_to_csv_folder(tmp_path / "folder")
    case = package.read_case(tmp_path / "network.nc")
    assert package.read_case(tmp_path / "folder") == case
    assert list(case.times) == list(range(1, 7) if seed == 6 else network.snapshots)
    penstock("convert", tmp_path / "folder", tmp_path / "case.h5")
    assert package.read_case(tmp_path / "case.h5") == case


def two_towns():
    n = pypsa.Network()
    n.set_snapshots(pd.date_range("2030-01-01", periods=3, freq="2h"))
    n.snapshot_weightings.loc[:, :] = 3.0
    n.add("Carrier", ["AC", "coal", "gas"], co2_emissions=[0, 1, 0.4], color=["k", "b", "r"])
    n.add("Bus", ["north", "south"], v_nom=380, x=[0, 1], y=[1, 0])
    n.add("Line", "tie", bus0="north", bus1="south", x=10, r=1, s_nom=60)
    n.add("Load", "town", bus="south", p_set=[50, 90, 120])
    n.add("Generator", "coal", bus="north", carrier="coal", p_nom=200, marginal_cost=20)
    n.add("Generator", "gas", bus="south", carrier="gas", p_nom=200, marginal_cost=50)
    return n


@pytest.mark.parametrize("cap", [1000, 620])
def test_prices_and_statistics_are_those_of_pypsa(cap):
    ours = two_towns()
    ours.add("GlobalConstraint", "CO2", sense="<=", constant=cap)
    theirs = ours.copy()
    theirs.optimize(solver_options=EXACT)
    package.optimize(ours)
    assert ours.is_solved
    assert np.allclose(ours.buses_t.marginal_price, theirs.buses_t.marginal_price, atol=1e-3)
    assert np.allclose(ours.global_constraints.mu, theirs.global_constraints.mu, atol=1e-3)
    for measure in ("opex", "supply", "revenue", "optimal_capacity"):
        mine, other = (getattr(n.statistics, measure)() for n in (ours, theirs))
        pd.testing.assert_series_equal(mine, other, rtol=1e-4)
    assert np.allclose(ours.buses_t.p["north"], ours.lines_t.p0["tie"])
    assert ours.statistics.energy_balance.plot.area() is not None


def with_every_special_part():
    """Each is something that a case has no single part for."""
    n = two_towns()
    n.snapshot_weightings["stores"] = [2.0, 3.0, 1.0]
    n.add("Bus", "heat")
    n.add("Load", "heat", bus="heat", p_set=[10, 30, 20])
    n.add("Generator", "boiler", bus="heat", p_nom=50, marginal_cost=40)
    n.add(
        "Generator", "engines", bus="south", committable=True, p_nom=30, p_nom_mod=10,
        p_min_pu=0.8, marginal_cost=30, start_up_cost=9, min_up_time=2,
    )  # fmt: skip
    n.add(
        "Link", "chp", bus0="north", bus1="south", bus2="heat", p_nom=40, p_min_pu=0.1,
        efficiency=0.3, efficiency2=[0.5, 0.4, 0.6], marginal_cost=2,
    )  # fmt: skip
    n.add(
        "StorageUnit", "dam", bus="south", p_nom=10, max_hours=4, inflow=[30, 2, 0], spill_cost=3,
        p_max_pu=[1, 0.5, 1], efficiency_dispatch=[0.9, 0.8, 0.9], standing_loss=0.02,
        state_of_charge_initial=5, state_of_charge_set=[np.nan, 35, np.nan], marginal_cost=1,
    )  # fmt: skip
    n.add(
        "StorageUnit", "battery", bus="south", p_nom=8, max_hours=3, efficiency_store=0.9,
        cyclic_state_of_charge=True, standing_loss=0.01, p_set=[np.nan, np.nan, 2],
    )  # fmt: skip
    n.add(
        "Store", "tank", bus="heat", e_nom=30, e_cyclic=True, e_min_pu=[0.1, 0.8, 0.2],
        standing_loss=[0.01, 0.05, 0], marginal_cost=0.5,
    )  # fmt: skip
    n.add("Store", "low", bus="north", e_nom=20, e_min_pu=0.5, p_set=[np.nan, np.nan, 1])
    return n


def test_special_parts_have_pypsas_optimum_and_it_accepts_their_schedule():
    network = with_every_special_part()
    model = network.copy().optimize.create_model()
    best = optimum(model)
    assert package.optimize(network, threads=1, gap=1e-6).cost == pytest.approx(best, rel=1e-5)
    assert network.buses_t.p["heat"].abs().max() < 1e-3
    fix_variables(model, network)
    assert optimum(model) == pytest.approx(best, rel=1e-5)


def test_a_quadratic_cost_is_within_its_stated_error():
    network = two_towns()
    network.generators.loc["coal", ["marginal_cost_quadratic", "p_nom"]] = 0.3, np.inf
    with pytest.warns(package.Note, match="off by at most") as notes:
        cost = package.optimize(network, threads=1, gap=1e-8).cost
    error = float(str(notes[0].message).split("at most ")[1].split(",")[0])
    # Coal gives 50 MW, at which its marginal cost is that of gas.
    best = 3 * (3 * (20 * 50 + 0.3 * 50**2) + 50 * (40 + 70))
    assert best - 0.01 <= cost <= best + error < 1.0001 * best


def test_series_are_taken_by_their_labels_and_the_users_columns_are_ignored():
    network = two_towns()
    network.generators_t.p_max_pu = pd.DataFrame({"coal": [0.0, 1, 1]}, network.snapshots)[::-1]
    longer = pd.date_range("2029-12-31 22:00", periods=4, freq="2h")
    network.loads_t.p_set = pd.DataFrame({"town": [9.0, 50, 90, 120]}, longer)
    network.generators["fuel (EUR/MWh)"] = [8.0, 25]
    network.generators["tech"] = pd.Categorical(["steam", "turbine"])
    network.generators["id"] = [17, "B2"]
    network.meta = {"made": pd.Timestamp("2030-01-01")}
    cost = 3 * (20 * 120 + 50 * 140)
    assert package.solve(network, threads=1, gap=1e-6).cost == pytest.approx(cost)
    assert len(package.read_case(network, one_bus=True).to_dict().get("buses", ())) == 0
    assert not network.is_solved


def test_one_investment_period_has_the_components_that_exist_in_it():
    network = two_towns()
    network.add("Generator", "later", bus="south", p_nom=200, build_year=2040, lifetime=20)
    network.set_investment_periods([2030])
    package.optimize(network, threads=1, gap=1e-6)
    assert network.objective == pytest.approx(3 * (20 * 170 + 50 * 90))
    assert list(network.generators_t.p["later"]) == [0, 0, 0]


def test_all_outages_keep_the_lines_one_rating():
    network = two_towns()
    network.add("Line", "second", bus0="north", bus1="south", x=10, s_nom=60)
    package.optimize(network, all_outages=True, threads=1, gap=1e-6)
    assert list(network.generators_t.p["coal"]) == pytest.approx([50, 60, 60], abs=1e-3)


def test_snapshots_go_on_from_those_before_and_leave_no_stale_duals():
    ours = two_towns()
    ours.generators.loc["coal", "ramp_limit_up"] = 0.02
    ours.add(
        "Generator", "oil", bus="south", committable=True, p_nom=20, p_min_pu=1, min_up_time=3,
        marginal_cost=70, up_time_before=0, start_up_cost=100, p_set=[20, np.nan, np.nan],
    )  # fmt: skip
    theirs = ours.copy()
    ours.lines_t.mu_upper = pd.DataFrame({"tie": 5.0}, ours.snapshots)
    for part in (ours.snapshots[:1], ours.snapshots[1:]):
        theirs.optimize(part, solver_options=EXACT)
        package.optimize(ours, snapshots=part, threads=1, gap=1e-6)
        assert ours.objective == pytest.approx(theirs.objective)
        assert ours.lines_t.mu_upper.loc[part].isna().all(axis=None)
    for attribute in ("p", "status", "start_up"):
        mine, other = (n.generators_t[attribute]["oil"] for n in (ours, theirs))
        assert np.allclose(mine, other, atol=1e-3)
    assert list(ours.generators_t.p["coal"]) == pytest.approx([30, 34, 38], abs=1e-3)
    assert ours.lines_t.mu_upper.empty


def with_(kind, **attributes):
    ends = {"bus0": "north", "bus1": "south"}
    place = ends if kind in ("Line", "Link", "Transformer") else {"bus": "north"}
    return lambda n: n.add(kind, "odd", **(place | attributes))


REFUSED = {
    'Generator "odd": p_nom_extendable': with_("Generator", p_nom_extendable=True),
    'Link "odd": marginal_cost_quadratic': with_("Link", marginal_cost_quadratic=1),
    'Generator "odd": ramp_limit_up': with_("Generator", ramp_limit_up=[0.1, 0.2, 0.3]),
    'Generator "odd": p_nom_mod': with_(
        "Generator", committable=True, p_nom=4, p_nom_mod=2, min_down_time=2
    ),
    'Generator "odd": bus is "nowhere"': with_("Generator", bus="nowhere"),
    'Generator "odd": p_max_pu has no number': with_("Generator", p_max_pu=[1, np.nan, 1]),
    'Link "odd": efficiency2': with_("Link", bus2="north", efficiency2=[1, -1, 1]),
    'Link "odd": committable': with_("Link", committable=True),
    'Line "odd": s_nom_extendable': with_("Line", x=1, s_nom_extendable=True),
    'Line "odd": x is 0 in a loop': with_("Line", s_nom=5),
    'Line "odd": type is "thin"': with_("Line", type="thin"),
    'Transformer "odd": phase_shift': with_("Transformer", x=0.1, s_nom=5, phase_shift=10),
    'Store "odd": marginal_cost_storage': with_("Store", marginal_cost_storage=1),
    'StorageUnit "odd": max_hours and state_of_charge_set': with_(
        "StorageUnit", state_of_charge_set=[0, 0, 1]
    ),
    'Store "odd": e_min_pu': with_("Store", e_nom=1, e_min_pu=[0, -0.5, 0]),
    'Process "odd"': lambda n: n.add("Process", "odd", bus0="north", bus1="south"),
    "Generator: marginal_cost: .* piecewise": with_(
        "Generator", p_nom=10, marginal_cost={0.0: 0.0, 0.5: 10.0, 1.0: 20.0}
    ),
    "investment_periods": lambda n: n.set_investment_periods([2030, 2040]),
    "scenarios": lambda n: n.set_scenarios(["wet", "dry"]),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_not_modelled_is_refused_by_name(message, tmp_path):
    network = two_towns()
    REFUSED[message](network)
    with pytest.raises(package.InputError, match="^" + message):
        package.optimize(network)
    assert not network.is_solved
    if not network.has_scenarios:  # which PyPSA cannot save as CSV
        network.export_to_csv_folder(tmp_path)
        with pytest.raises(package.InputError, match=message):
            package.read_case(tmp_path)


def test_every_standard_type_has_pypsas_figures(tmp_path):
    n = pypsa.Network()
    n.add("Bus", "hub", v_nom=110)
    for kind, types in (("Line", n.line_types), ("Transformer", n.transformer_types)):
        n.add("Bus", types.index, v_nom=110)
        more = {"length": 7, "s_nom": 1} if kind == "Line" else {"tap_position": 2}
        n.add(kind, types.index, bus0="hub", bus1=types.index, type=types.index, **more)
    n.add("Generator", "only", bus="hub", p_nom=1)
    n.export_to_netcdf(tmp_path / "types.nc")
    lines = package.read_case(tmp_path / "types.nc").frame("lines")
    n.calculate_dependent_values()
    theirs = pd.concat([n.lines, n.transformers])
    assert np.allclose(1 / lines["susceptance"], theirs["x_pu_eff"], rtol=1e-12, atol=0)
    assert np.allclose(lines["limit"], theirs["s_nom"])


def test_the_program_solves_a_saved_network_to_its_known_optimum(penstock, bundled, tmp_path):
    path = bundled / "pypsa" / "synthetic-commitment-2.nc"
    penstock("solve", path, "--schedule", tmp_path / "schedule.json")
    found = json.loads((tmp_path / "schedule.json").read_text())
    assert found["lower_bound"] - 0.01 <= 585_953.32 <= found["cost"] + 0.01
    assert found["cost"] <= 1.0005 * 585_953.32
    penstock("check", path, tmp_path / "schedule.json")


def test_a_folder_that_a_spreadsheet_saved_again_is_read_or_refused(tmp_path):
    two_towns().export_to_csv_folder(tmp_path)
    case = package.read_case(tmp_path)
    for path in tmp_path.glob("*.csv"):
        path.write_text(path.read_text().replace(",", ";"), encoding="utf-16", newline="\r\n")
    assert package.read_case(tmp_path) == case
    generators = tmp_path / "generators.csv"
    generators.write_text(generators.read_text("utf-16").replace("marginal_cost", "Marginal cost"))
    with pytest.raises(package.InputError, match="must be spelt marginal_cost"):
        package.read_case(tmp_path)
    generators.write_text("")
    with pytest.raises(package.InputError, match="generators.csv: the file is empty"):
        package.read_case(tmp_path)
