"""What a solve has found, as pandas and xarray objects."""

from __future__ import annotations

import io
import os
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from penstock import _core
from penstock._case import Case
from penstock._options import PathLike

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

RESOURCES = ("thermal", "hydro", "renewable", "storage", "exchange", "reservoir", "pump")


class NoScheduleError(RuntimeError):
    """A schedule was asked for where the solve has found none."""


class Result:
    """Its tables have a row for each step, or scenario and step, and a column for each part."""

    def __init__(self, core: _core.Result, origin: pd.Timestamp | None = None) -> None:
        self._core = core
        self._origin = origin  # the case's start with its time zone, which no file holds

    @property
    def status(self) -> str:
        """gap_reached, work_limit, time_limit, interrupted, infeasible or none_found."""
        return self._core.status

    @property
    def message(self) -> str:
        """Why there is no schedule, or why the search ended."""
        return self._core.message

    @property
    def rejected_schedules(self) -> int:
        """The solver's own schedules that failed the audit; each is a fault in Penstock."""
        return self._core.rejected_schedules

    @property
    def cost(self) -> float | None:
        """Of the audited schedule; None without one."""
        return self._core.cost

    @property
    def lower_bound(self) -> float | None:
        """Proven: no schedule costs less."""
        return self._core.lower_bound

    @property
    def gap(self) -> float | None:
        return self._core.gap

    @property
    def case(self) -> Case:
        return Case._of(self._core.case, self._origin)

    @property
    def commitment(self) -> pd.DataFrame:
        """1 where a thermal unit is on."""
        return self._table("thermal", "on")

    @property
    def dispatch(self) -> pd.DataFrame:
        """Output in MW, with columns by kind and name: `result.dispatch["thermal"]`."""
        return self._side_by_side(RESOURCES, "power")

    @property
    def flows(self) -> pd.DataFrame:
        """MW from `from` to `to`, with columns by kind and name: `result.flows["line"]`."""
        return self._side_by_side(("line", "link"), "flow")

    @property
    def prices(self) -> pd.DataFrame:
        """$/MWh at each bus, or in the one column "system", with the commitment fixed."""
        prefix = "scenario_" if "scenario" in self._groups else ""
        if "bus" in self._groups:
            return self._table("bus", prefix + "price")
        return self._table("/", prefix + "energy_price").set_axis(["system"], axis="columns")

    def group(self, name: str = "/") -> xr.Dataset:
        """Any group of the result file (docs/hdf5.md), such as "storage" or "history"."""
        import xarray as xr

        if name.split("/")[0] not in {"", *self._groups}:
            raise KeyError(f"the result has no group {name!r}; it has {', '.join(self._groups)}")
        data = xr.load_dataset(io.BytesIO(self._image), group=name, engine="h5netcdf")
        if "hour" not in data.dims:
            return data
        times = self.case.times
        steps = data.drop_vars("time", errors="ignore").rename(hour=times.name)
        return steps.assign_coords({times.name: times})

    def save(self, path: PathLike) -> None:
        """The HDF5 file that `penstock solve -o` writes."""
        self._core.save(os.fspath(path))

    def __reduce__(self) -> tuple[Any, tuple[bytes, pd.Timestamp | None]]:
        return _from_image, (self._image, self._origin)

    def __repr__(self) -> str:
        return self._core.summary()

    @cached_property
    def _image(self) -> bytes:
        with TemporaryDirectory() as folder:
            self.save(Path(folder, "result.h5"))
            return Path(folder, "result.h5").read_bytes()

    @cached_property
    def _groups(self) -> list[str]:
        import h5py

        with h5py.File(io.BytesIO(self._image)) as file:
            return [name for name in file if name == "scenario" or hasattr(file[name], "keys")]

    def _table(self, group: str, array: str) -> pd.DataFrame:
        """Read with h5py, as xarray takes many times as long to open a group."""
        import h5py
        import pandas as pd

        if self.cost is None:
            raise NoScheduleError(f"{self.status}: {self.message}")
        with h5py.File(io.BytesIO(self._image)) as file:
            rows: pd.Index = self.case.times
            if "scenario" in file:
                scenarios = pd.Index(file["scenario"].asstr()[:], name="scenario")
                rows = pd.MultiIndex.from_product([scenarios, rows])
            if group not in file:
                return pd.DataFrame(index=rows, columns=pd.Index([], name="name"), dtype=float)
            axis = file[group].get("unit", file[group].get(group))
            names = [array] if group == "/" else axis.asstr()[:]
            values = file[group][array][...].reshape(-1, len(names), self._core.case.steps)
        by_step = values.transpose(0, 2, 1).reshape(len(rows), len(names))
        # Flags are stored as bytes, in which a difference would wrap round.
        by_step = by_step.astype(float if by_step.dtype.kind == "f" else int)
        return pd.DataFrame(by_step, index=rows, columns=pd.Index(names, name="name"))

    def _side_by_side(self, groups: tuple[str, ...], array: str) -> pd.DataFrame:
        import pandas as pd

        tables = {group: self._table(group, array) for group in groups}
        return pd.concat(tables, axis="columns", names=["kind"], sort=False)


def read_result(path: PathLike) -> Result:
    """A file from `Result.save` or `penstock solve -o`."""
    return Result(_core.read_result(os.fspath(path)))


def _from_image(image: bytes, origin: pd.Timestamp | None = None) -> Result:
    with TemporaryDirectory() as folder:
        Path(folder, "result.h5").write_bytes(image)
        return Result(read_result(Path(folder, "result.h5"))._core, origin)
