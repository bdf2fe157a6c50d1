"""From data frames, series and arrays to what a JSON case holds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from penstock._core import InputError

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class Labelled:
    """A series that is still to be lined up with the others."""

    values: list[Any]
    labels: pd.Index


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "index")


def is_blank(value: object) -> bool:
    if isinstance(value, str) or hasattr(value, "__len__"):
        return False
    return value is None or str(value) in ("nan", "<NA>", "NaT")


def as_pandas(value: Any) -> Any:
    """A series or frame for the labelled arrays and tables of xarray, pyarrow and polars."""
    if hasattr(value, "dims") and hasattr(value, "to_pandas"):
        if getattr(value, "ndim", 1) > 2:
            raise InputError(f"case: an array over {', '.join(value.dims)} has too many dimensions")
        table = value.to_pandas()
        is_by_time = is_frame(table) and table.columns.dtype.kind == "M"
        return table.T if is_by_time else table
    is_table = hasattr(value, "columns") and hasattr(value, "to_pandas")
    return value.to_pandas() if is_table else value


def name_of(label: object) -> str:
    """One blank cell makes pandas hold a whole column of bus numbers as floats."""
    return str(int(label) if isinstance(label, float) and label.is_integer() else label)


def plain(value: Any) -> Any:
    """A frame has a row for each part, and its blank cells are keys left out."""
    value = as_pandas(value)
    if is_frame(value):
        if value.index.has_duplicates:
            raise InputError(f"the name {value.index[value.index.duplicated()][0]!r} appears twice")
        rows = value.to_dict(orient="index").items()
        return {
            name_of(name): {
                str(key): plain(cell) for key, cell in row.items() if not is_blank(cell)
            }
            for name, row in rows
        }
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    if hasattr(value, "strftime"):
        return value.strftime("%Y-%m-%dT%H:%M")
    if hasattr(value, "iloc"):
        values = value.astype(object).where(value.notna(), float("nan")).tolist()
        return Labelled(plain(values), value.index)
    if hasattr(value, "tolist") or hasattr(value, "to_numpy"):
        return plain((value if hasattr(value, "tolist") else value.to_numpy()).tolist())
    if isinstance(value, list | tuple):
        entries = (entry if type(entry) is float else plain(entry) for entry in value)
        return [entry.values if isinstance(entry, Labelled) else entry for entry in entries]
    return value


def merged(
    old: Mapping[str, Any], changes: Mapping[str, Any], keep_none: bool = False
) -> dict[str, Any]:
    """None removes a key, unless it is kept for a later merge."""
    new = dict(old)
    for key, change in changes.items():
        if change is None and not keep_none:
            new.pop(key, None)
        elif isinstance(change, dict) and isinstance(new.get(key), dict):
            new[key] = merged(new[key], change, keep_none)
        else:
            new[key] = change
    return new
