"""Solves a live PyPSA network, and writes the result where `n.optimize()` would."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack

from penstock._case import Case
from penstock._live_network import LiveNetwork
from penstock._options import SolveOptions, warn_of
from penstock._result import NoScheduleError, Result
from penstock._solve import ProgressOption, solve

if TYPE_CHECKING:
    import pandas as pd


def optimize(
    network: Any,
    snapshots: Any = None,
    *,
    all_outages: bool = False,
    progress: ProgressOption = False,
    warm_start: Result | None = None,
    **options: Unpack[SolveOptions],
) -> Result:
    """Solves a `pypsa.Network` over all its snapshots, or over some (docs/pypsa.md).

    Raises InputError for what Penstock does not model, and NoScheduleError if it finds no
    schedule. In both cases the network stays as it was.

    snapshots: generators go on from the status and output that the network has before the first.
    all_outages: the flows keep their limits after the loss of any one line or transformer.
    """
    live = LiveNetwork(network, snapshots)
    core, notes = live.read(["--all-outages"] if all_outages else [])
    warn_of(notes)
    result = solve(Case._of(core), progress=progress, warm_start=warm_start, **options)
    if result.cost is None:
        raise NoScheduleError(f"{result.status}: {result.message}")
    _Writer(live, result).write()
    return result


class _Writer:
    """Undoes what the reader does to names, signs, weights and levels."""

    def __init__(self, live: LiveNetwork, result: Result) -> None:
        self.live = live
        self.network = live.network
        self.snapshots = live.snapshots
        self.result = result
        self.link_flows = self.table("link", "flow")
        self.exchanges = self.table("exchange", "power")
        self.injections: list[pd.DataFrame] = []

    def write(self) -> None:
        network = self.network
        network.calculate_dependent_values()
        self.clear_duals()
        self.write_generators()
        self.write_storage_units()
        self.write_stores()
        self.write_lines()
        self.write_links()
        self.put_injection("Load", self.given("Load", "p_set"))
        self.write_buses()
        limits = network.c["GlobalConstraint"].static
        limits["mu"] = 0.0
        if "constraint" in self.result._groups and not limits.empty:
            prices = self.result.group("constraint").price.isel(block=0).to_series()
            limits["mu"] = prices.reindex(limits.index, fill_value=0.0)
        for kind, nominal in [
            *[(kind, "p_nom") for kind in ("Generator", "StorageUnit", "Link")],
            *[(kind, "s_nom") for kind in ("Line", "Transformer")],
            ("Store", "e_nom"),
        ]:
            network.c[kind].static[f"{nominal}_opt"] = network.c[kind].static[nominal]
        network._objective = self.result.cost
        network._objective_constant = 0.0

    def clear_duals(self) -> None:
        """Those of an earlier solve, and its angles, would not fit this schedule."""
        for component in self.network.c.values():
            for attribute, old in list(component.dynamic.items()):
                if (attribute.startswith("mu_") or attribute == "v_ang") and not old.empty:
                    kept = old.drop(index=self.snapshots, errors="ignore")
                    kept = kept.dropna(axis="columns", how="all")
                    component.dynamic[attribute] = kept.reindex(self.network.snapshots)

    def write_generators(self) -> None:
        import pandas as pd

        generators = self.live.generators.loc[self.active("Generator").index]
        owners = {
            f"{name} module {k + 1}": name
            for name, row in generators[generators["committable"]].iterrows()
            if row["p_nom"] > 1.5 * row["p_nom_mod"] > 0
            for k in range(round(row["p_nom"] / row["p_nom_mod"]))
        }

        def by_generator(array: str) -> pd.DataFrame:
            units = self.table("thermal", array).rename(columns=owners)
            return units.T.groupby(level=0).sum().T.astype(float)

        kinds = [by_generator("power"), self.table("renewable", "power"), self.exchanges]
        output = pd.concat(kinds, axis="columns", sort=False)
        self.put_injection("Generator", output[generators.index] / generators["sign"])
        committable = generators[generators["committable"]]
        status = by_generator("on")[committable.index]
        was_on = (committable["up_time_before"] > 0) & (committable["down_time_before"] <= 0)
        switches = status - status.shift().fillna(was_on.astype(float))
        # PyPSA's own default stands for those that are not committable.
        self.put("Generator", "status", status, others=1.0)
        self.put("Generator", "start_up", switches.clip(lower=0), others=1.0)
        self.put("Generator", "shut_down", (0 - switches).clip(lower=0), others=1.0)

    def write_storage_units(self) -> None:
        units = self.active("StorageUnit")
        if units.empty:
            return
        power, level, cycled, spill = (
            self.table("storage", array)[units.index]
            for array in ("power", "level", "cycled", "spill")
        )
        delivered = self.given("StorageUnit", "efficiency_dispatch")
        dispatch = power.clip(lower=0) + cycled
        store = (0 - power).clip(lower=0) + cycled
        charge, spill = level / delivered, spill / delivered
        left = self.share_left("StorageUnit", units["cyclic_state_of_charge"])
        weights = self.network.snapshot_weightings["stores"].loc[self.snapshots]
        for name in (name for name in units.index if f"charge of {name}" in self.link_flows):
            dispatch[name] = 0 - self.link_flows[f"dispatch of {name}"]
            store[name] = self.link_flows[f"charge of {name}"]
            charge[name] = level[name] * left[name]
            scale = weights / left[name]
            spill[name] = 0 - self.exchanges.get(f"spill of {name}", 0.0) * scale.min() / scale
        self.put_injection("StorageUnit", dispatch - store)
        self.put("StorageUnit", "p_dispatch", dispatch)
        self.put("StorageUnit", "p_store", store)
        self.put("StorageUnit", "state_of_charge", charge)
        self.put("StorageUnit", "spill", spill)

    def write_stores(self) -> None:
        stores = self.active("Store")
        power, level = (
            self.renamed("Store", "store ", self.table("storage", array))
            for array in ("power", "level")
        )
        left = self.share_left("Store", stores["e_cyclic"])
        for name in (name for name in stores.index if f"charge of store {name}" in self.link_flows):
            power[name] = 0 - self.link_flows[f"charge of store {name}"]
            level[name] *= left[name]
        self.put_injection("Store", power)
        self.put("Store", "e", level)

    def share_left(self, kind: str, is_cyclic: pd.Series) -> pd.DataFrame:
        """What standing losses leave of the first level. Storage in parts counts without them."""
        weights = self.network.snapshot_weightings["stores"].loc[self.snapshots]
        kept = (1 - self.given(kind, "standing_loss")).pow(weights, axis="index")
        kept.iloc[0] = kept.iloc[0].where(is_cyclic, 1.0)
        return kept.cumprod()

    def write_lines(self) -> None:
        for kind, prefix in (("Line", ""), ("Transformer", "transformer ")):
            flow = self.renamed(kind, prefix, self.table("line", "flow"))
            flow += self.renamed(kind, "branch " + prefix, self.link_flows)
            self.put(kind, "p0", flow)
            self.put(kind, "p1", 0 - flow)

    def write_links(self) -> None:
        links = self.active("Link")
        flow = self.renamed("Link", "", self.link_flows)
        flow -= self.renamed("Link", "link ", self.exchanges)
        if "p" in self.network.c["Link"].dynamic:
            self.put("Link", "p", flow)
        for port in ["0", "1", *self.network.c["Link"].additional_ports]:
            efficiency = "efficiency" + ("" if port == "1" else port)
            taken = flow if port == "0" else 0 - flow * self.given("Link", efficiency)
            buses = links[f"bus{port}"].fillna("")
            taken = taken.loc[:, buses != ""]
            self.put("Link", f"p{port}", taken)
            self.injections.append((0 - taken).rename(columns=buses.to_dict()))

    def write_buses(self) -> None:
        import pandas as pd

        network = self.network
        buses = network.c["Bus"].static.index
        prices = self.result.prices.set_axis(self.snapshots)
        prices = prices[buses] if "bus" in self.result._groups else prices.set_axis(buses, axis=1)
        step_hours = self.result.case._core.step_minutes / 60
        weights = network.snapshot_weightings["objective"].loc[self.snapshots] / step_hours
        self.put("Bus", "marginal_price", prices.div(weights, axis="index"))
        injections = pd.concat(self.injections, axis="columns", sort=False)
        self.put("Bus", "p", injections.T.groupby(level=0).sum().T)

    def active(self, kind: str) -> pd.DataFrame:
        component = self.network.c[kind]
        period = self.snapshots[0][0] if self.snapshots.nlevels > 1 else None
        static: pd.DataFrame = component.static
        return static[component.get_active_assets(period)] if len(static) > 0 else static

    def given(self, kind: str, attribute: str) -> pd.DataFrame:
        """Of the active components, by snapshot."""
        import pandas as pd

        fixed = self.active(kind)[attribute].astype(float)
        dense = pd.DataFrame([fixed.to_numpy()] * len(self.snapshots), self.snapshots, fixed.index)
        series = self.network.c[kind].dynamic.get(attribute, dense.iloc[:, :0])
        names = series.columns.intersection(fixed.index)
        if len(names) > 0:
            dense[names] = series[names].reindex(self.snapshots).astype(float)
        return dense

    def table(self, group: str, array: str) -> pd.DataFrame:
        return self.result._table(group, array).set_axis(self.snapshots)

    def renamed(self, kind: str, prefix: str, table: pd.DataFrame) -> pd.DataFrame:
        """With zeros for the components that the table lacks."""
        names = self.active(kind).index
        own = table.reindex(columns=[prefix + name for name in names], fill_value=0.0)
        return own.set_axis(names, axis="columns")

    def put_injection(self, kind: str, power: pd.DataFrame) -> None:
        static = self.active(kind)
        self.put(kind, "p", power)
        self.injections.append((power * static["sign"]).rename(columns=static["bus"].to_dict()))

    def put(self, kind: str, attribute: str, table: pd.DataFrame, others: float = 0.0) -> None:
        """Other snapshots keep what they have."""
        component = self.network.c[kind]
        old = component.dynamic.get(attribute, table.iloc[:, :0])
        if table.empty and old.empty:
            return
        names = component.static.index
        new = table.reindex(columns=names, fill_value=others).astype(float)
        if len(self.snapshots) < len(self.network.snapshots):
            whole = old.reindex(index=self.network.snapshots, columns=names).astype(float)
            whole.loc[self.snapshots] = new
            new = whole.fillna(others)
        component.dynamic[attribute] = new
