"""Solves a live PyPSA network, and writes the result where `n.optimize()` would."""

from __future__ import annotations

import logging
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, Unpack

from penstock._case import Case, read_case
from penstock._core import InputError
from penstock._options import SolveOptions
from penstock._result import NoScheduleError, Result
from penstock._solve import ProgressOption, solve

if TYPE_CHECKING:
    import pandas as pd


def optimize(
    network: Any,
    *,
    progress: ProgressOption = False,
    warm_start: Result | None = None,
    **options: Unpack[SolveOptions],
) -> Result:
    """Solves a `pypsa.Network` over all its snapshots (docs/pypsa.md).

    Raises InputError for what Penstock does not model, and NoScheduleError if it finds no
    schedule. In both cases the network stays as it was.
    """
    result = solve(_case_of(network), progress=progress, warm_start=warm_start, **options)
    if result.cost is None:
        raise NoScheduleError(f"{result.status}: {result.message}")
    _Writer(network, result).write()
    return result


def _case_of(network: Any) -> Case:
    """By way of a file, so that a live network and a saved one have one reader."""
    log = logging.getLogger("pypsa.network.io")
    level = log.level
    with TemporaryDirectory() as folder:
        path = Path(folder, "network.nc")
        log.setLevel(logging.WARNING)
        try:
            network.export_to_netcdf(path, compression=None)
            return read_case(path)
        except InputError as error:
            raise InputError(str(error).replace(f"{path}: ", "")) from None
        finally:
            log.setLevel(level)


class _Writer:
    """Undoes what the reader does to names, signs, weights and levels."""

    def __init__(self, network: Any, result: Result) -> None:
        self.network = network
        self.result = result

    def write(self) -> None:
        network = self.network
        network.calculate_dependent_values()
        self.write_generators()
        self.write_storage()
        self.write_branches()
        self.put("Load", "p", self.given("Load", "p_set")[self.active("Load").index])
        self.write_buses()
        if "constraint" in self.result._groups:
            prices = self.result.group("constraint").price.isel(block=0).to_series()
            limits = network.c["GlobalConstraint"].static
            limits["mu"] = prices.reindex(limits.index, fill_value=0.0)
        for kind, nominal in [
            *[(kind, "p_nom") for kind in ("Generator", "StorageUnit", "Link")],
            *[(kind, "s_nom") for kind in ("Line", "Transformer")],
            ("Store", "e_nom"),
        ]:
            network.c[kind].static[f"{nominal}_opt"] = network.c[kind].static[nominal]
        network._objective = self.result.cost
        network._objective_constant = 0.0

    def write_generators(self) -> None:
        import pandas as pd

        generators = self.active("Generator")
        kinds = ("thermal", "renewable", "exchange")
        output = pd.concat([self.table(kind, "power") for kind in kinds], axis="columns")
        self.put("Generator", "p", output[generators.index] / generators["sign"])
        committable = generators[generators["committable"]]
        status = self.table("thermal", "on")[committable.index].astype(float)
        was_on = (committable["up_time_before"] > 0) & (committable["down_time_before"] <= 0)
        switches = status - status.shift().fillna(was_on.astype(float))
        # PyPSA's own default stands for those that are not committable.
        self.put("Generator", "status", status, others=1.0)
        self.put("Generator", "start_up", switches.clip(lower=0), others=1.0)
        self.put("Generator", "shut_down", (0 - switches).clip(lower=0), others=1.0)

    def write_storage(self) -> None:
        units = self.active("StorageUnit").index
        if len(units) > 0:
            power, level, cycled, spill = (
                self.table("storage", array)[units]
                for array in ("power", "level", "cycled", "spill")
            )
            delivered = self.given("StorageUnit", "efficiency_dispatch")[units]
            self.put("StorageUnit", "p", power)
            self.put("StorageUnit", "p_dispatch", power.clip(lower=0) + cycled)
            self.put("StorageUnit", "p_store", (0 - power).clip(lower=0) + cycled)
            self.put("StorageUnit", "state_of_charge", level / delivered)
            self.put("StorageUnit", "spill", spill / delivered)
        self.put("Store", "p", self.renamed("Store", "store ", "storage", "power"))
        self.put("Store", "e", self.renamed("Store", "store ", "storage", "level"))

    def write_branches(self) -> None:
        for kind, prefix in (("Line", ""), ("Transformer", "transformer ")):
            flow = self.renamed(kind, prefix, "line", "flow")
            self.put(kind, "p0", flow)
            self.put(kind, "p1", 0 - flow)
        flow = self.renamed("Link", "", "link", "flow")
        self.put("Link", "p0", flow)
        self.put("Link", "p1", 0 - flow * self.given("Link", "efficiency")[flow.columns])
        if "p" in self.network.c["Link"].dynamic:
            self.put("Link", "p", flow)

    def write_buses(self) -> None:
        import pandas as pd

        network = self.network
        buses = network.c["Bus"].static.index
        prices = self.result.prices.set_axis(network.snapshots)
        prices = prices[buses] if "bus" in self.result._groups else prices.set_axis(buses, axis=1)
        step_hours = self.result.case._core.step_minutes / 60
        weights = network.snapshot_weightings["objective"] / step_hours
        self.put("Bus", "marginal_price", prices.div(weights, axis="index"))
        # Angles from an earlier solve would not fit these flows.
        network.c["Bus"].dynamic["v_ang"] = prices.iloc[:, :0]
        ports = [(kind, "p", "bus") for kind in ("Generator", "StorageUnit", "Store", "Load")]
        injections = []
        for kind, power, bus in [*ports, ("Link", "p0", "bus0"), ("Link", "p1", "bus1")]:
            static = self.active(kind)
            if not static.empty:
                signed = network.c[kind].dynamic[power][static.index] * static.get("sign", -1)
                injections.append(signed.T.groupby(static[bus]).sum())
        self.put("Bus", "p", pd.concat(injections).groupby(level=0).sum().T)

    def active(self, kind: str) -> pd.DataFrame:
        static: pd.DataFrame = self.network.c[kind].static
        return static[static["active"]]

    def given(self, kind: str, attribute: str) -> pd.DataFrame:
        dense: pd.DataFrame = self.network.get_switchable_as_dense(kind, attribute)
        return dense

    def table(self, group: str, array: str) -> pd.DataFrame:
        return self.result._table(group, array).set_axis(self.network.snapshots)

    def renamed(self, kind: str, prefix: str, group: str, array: str) -> pd.DataFrame:
        names = self.active(kind).index
        return self.table(group, array)[[prefix + name for name in names]].set_axis(names, axis=1)

    def put(self, kind: str, attribute: str, table: pd.DataFrame, others: float = 0.0) -> None:
        component = self.network.c[kind]
        if not table.empty:
            table = table.reindex(columns=component.static.index, fill_value=others)
            component.dynamic[attribute] = table
