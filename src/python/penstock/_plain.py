"""From data frames, series and arrays to what a JSON case holds."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from penstock._core import InputError

if TYPE_CHECKING:
    import pandas as pd

# Keys whose lists do not run over the steps, so that their times say nothing of the case's.
OWN_LENGTH = {"energy", "release_t0", "minimum", "maximum"}


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "index")


def is_blank(value: object) -> bool:
    return value is None or str(value) in ("nan", "<NA>") and not isinstance(value, str)


def plain(value: Any) -> Any:
    """A frame has a row for each part, and its blank cells are keys left out."""
    if is_frame(value):
        if value.index.has_duplicates:
            raise InputError(f"the name {value.index[value.index.duplicated()][0]!r} appears twice")
        rows = value.to_dict(orient="index").items()
        return {
            str(name): {key: plain(cell) for key, cell in row.items() if not is_blank(cell)}
            for name, row in rows
        }
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    if hasattr(value, "strftime"):
        return value.strftime("%Y-%m-%dT%H:%M")
    if hasattr(value, "tolist") or hasattr(value, "to_numpy"):
        return plain((value if hasattr(value, "tolist") else value.to_numpy()).tolist())
    if isinstance(value, list | tuple):
        return [entry if type(entry) is float else plain(entry) for entry in value]
    return value


def merged(old: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """None removes a key."""
    new = dict(old)
    for key, change in changes.items():
        if change is None:
            new.pop(key, None)
        elif isinstance(change, dict) and isinstance(new.get(key), dict):
            new[key] = merged(new[key], change)
        else:
            new[key] = change
    return new


def timed_series(value: Any, place: str = "") -> Iterator[tuple[str, pd.DatetimeIndex]]:
    """The times of each pandas series that has some, with the keys that lead to it."""
    if is_frame(value):
        value = {name: dict(row) for name, row in value.iterrows()}
    if isinstance(value, Mapping):
        for key, entry in value.items():
            if key not in OWN_LENGTH:
                yield from timed_series(entry, f"{place}: {key}" if place else str(key))
    elif hasattr(getattr(value, "index", None), "tz"):
        yield place, value.index


def clock_of(content: Mapping[str, Any]) -> dict[str, Any]:
    """The keys for a case's steps that follow from its series, which must agree on them."""
    clock: dict[str, Any] = {}
    first_place = ""
    for place, times in timed_series(content):
        spacings = set((times[1:] - times[:-1]).total_seconds() / 60)
        if len(times) == 0 or len(spacings) > 1:
            raise InputError(f"case: {place}: the times of a series must be evenly spaced")
        own = {"start": plain(times[0]), "time_periods": len(times)}
        own |= {"step_minutes": spacings.pop()} if spacings else {}
        if clock and own != clock:
            raise InputError(f"case: {place}: its times differ from those of {first_place}")
        clock, first_place = own, first_place or place
    return clock


def with_clock(content: dict[str, Any], clock: Mapping[str, Any]) -> dict[str, Any]:
    for key, value in clock.items():
        stated = content.setdefault(key, value)
        if stated != value and not (key == "start" and value.startswith(stated.replace(" ", "T"))):
            raise InputError(f"case: {key} is {stated}, but the series' times make it {value}")
    if isinstance(content.get("demand"), list):
        content.setdefault("time_periods", len(content["demand"]))
    return content
