"""Reads a live PyPSA network by way of a file, so that it and a saved one have one reader."""

from __future__ import annotations

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, Protocol

from penstock import _core
from penstock._core import InputError

if TYPE_CHECKING:
    import pandas as pd

LISTS = (
    *("buses", "carriers", "global_constraints", "loads", "generators", "storage_units", "stores"),
    *("lines", "line_types", "transformers", "transformer_types", "links", "processes"),
)
PORT_ATTRIBUTE = re.compile(r"(bus|efficiency|delay)\d+")


class Network(Protocol):
    """A `pypsa.Network`."""

    def determine_network_topology(self) -> Any: ...


def is_network(value: object) -> bool:
    return hasattr(value, "determine_network_topology")


class LiveNetwork:
    """What `n.optimize(snapshots)` sees: PyPSA's own inputs, with series taken by their labels."""

    def __init__(self, network: Any, snapshots: Any = None) -> None:
        self.network = network
        self.snapshots: pd.Index = network.snapshots
        self.first = 0
        if snapshots is not None:
            places = network.snapshots.get_indexer(snapshots)
            if len(places) == 0 or places.min() < 0 or (places[1:] <= places[:-1]).any():
                raise InputError("snapshots must be some of the network's, in their order")
            self.snapshots, self.first = network.snapshots[places], int(places[0])
        self.generators: pd.DataFrame = network.c["Generator"].static
        if self.first > 0 and not network.has_scenarios:
            self.generators = self.generators.assign(**self.state_before())

    def read(self, words: list[str]) -> tuple[_core.Case, list[str]]:
        with TemporaryDirectory() as folder:
            path = Path(folder, "network.nc")
            self.save(path)
            try:
                core, notes = _core.read_case([*words, "--", str(path)])
            except InputError as error:
                raise InputError(str(error).replace(f"{path}: ", "")) from None
        return core, [note.replace(f"{path}: ", "") for note in notes]

    def state_before(self) -> dict[str, pd.Series]:
        """From the results for the snapshots before the first, as far as there are any."""
        static = self.generators
        dynamic = self.network.c["Generator"].dynamic
        before = self.network.snapshots[: self.first]
        state = {}
        if not dynamic["p"].empty:
            output = dynamic["p"].reindex(index=before, columns=static.index).iloc[-1]
            state["p_init"] = output.fillna(0.0)
        if not dynamic["status"].empty:
            status = dynamic["status"].reindex(index=before, columns=static.index).fillna(1).round()
            if (several := status.iloc[-1] > 1).any():
                raise InputError(
                    f'Generator "{several.idxmax()}": p_nom_mod: Penstock does not carry the '
                    "state of several modules over"
                )
            is_on = status.iloc[-1] > 0
            steps = (status > 0).eq(is_on).iloc[::-1].cumprod().sum()
            up, down = static["up_time_before"], static["down_time_before"]
            # A unit with neither time has been off for as long as it needs to be.
            earlier_off = down.where((down > 0) | (up > 0), static["min_down_time"])
            earlier = up.where(down <= 0, 0).where(is_on, earlier_off)
            steps += earlier.where(steps == len(before), 0)
            state["up_time_before"] = steps.where(is_on, 0)
            state["down_time_before"] = steps.where(~is_on, 0)
        return state

    def save(self, path: Path) -> None:
        """In the layout of `export_to_netcdf`, which would fail on many a column of the user's."""
        import h5py
        import pypsa

        network = self.network
        with h5py.File(path, "w") as file:
            file.attrs["network_pypsa_version"] = pypsa.__version__
            file.attrs["network_name"] = str(network.name)
            self.save_snapshots(file)
            if network.has_scenarios:
                file["scenario"] = [0]
                return
            for component in network.c.values():
                if component.list_name in LISTS and not component.static.empty:
                    self.save_components(component, file)

    def save_snapshots(self, file: Any) -> None:
        import pandas as pd

        times = self.snapshots
        file["snapshots"] = list(range(len(times)))
        if isinstance(times, pd.MultiIndex):
            file["snapshots_period"] = values_of(times.get_level_values(0))
            times = times.get_level_values(1)
        times = times.to_timestamp() if isinstance(times, pd.PeriodIndex) else times
        if isinstance(times, pd.DatetimeIndex):
            file["snapshots_snapshot"] = (times - pd.Timestamp(0)).total_seconds().to_numpy()
            file["snapshots_snapshot"].attrs["units"] = "seconds since 1970-01-01 00:00:00"
        weights = self.network.snapshot_weightings.reindex(self.snapshots)
        for kind in ("objective", "stores", "generators"):
            file[f"snapshots_{kind}"] = values_of(weights[kind])

    def save_components(self, component: Any, file: Any) -> None:
        name = component.list_name
        static = self.generators if name == "generators" else component.static
        defaults = component.defaults
        inputs = set(defaults.index[defaults["status"].str.startswith("Input")])
        texts = set(defaults.index[defaults["type"] == "string"])
        if name == "carriers":
            inputs.update(self.network.c["GlobalConstraint"].static["carrier_attribute"])
        inputs.update(c for c in static if name == "links" and PORT_ATTRIBUTE.fullmatch(str(c)))
        inputs.update(["p_init"] if name == "generators" else [])
        file[f"{name}_i"] = texts_of(static.index)
        for attribute in inputs.intersection(static.columns) - {"i"}:
            is_text = attribute in texts or attribute.startswith("bus")
            file[f"{name}_{attribute}"] = (texts_of if is_text else values_of)(static[attribute])
        for attribute in inputs.intersection(component.dynamic):
            if not (frame := component.dynamic[attribute]).empty:
                file[f"{name}_t_{attribute}_i"] = texts_of(frame.columns)
                file[f"{name}_t_{attribute}"] = values_of(frame.reindex(self.snapshots))
        for attribute, frame in getattr(component, "piecewise", {}).items():
            if not frame.empty:
                file[f"{name}_pw_{attribute}"] = [0]


def texts_of(column: Any) -> Any:
    import h5py
    import numpy as np
    import pandas as pd

    return np.array(["" if pd.isna(cell) else str(cell) for cell in column], h5py.string_dtype())


def values_of(table: Any) -> Any:
    """Texts if they are no numbers, for the reader to refuse by name."""
    try:
        return table.to_numpy(dtype=float, na_value=float("nan"))
    except (TypeError, ValueError):
        return texts_of(table.to_numpy().ravel())
