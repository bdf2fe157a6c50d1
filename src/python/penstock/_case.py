"""What is to be scheduled."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Unpack, cast

from penstock import _core
from penstock._frames import Changes, series_tables
from penstock._labels import line_up
from penstock._live_network import LiveNetwork, Network, is_network
from penstock._options import PathLike, ReadOptions, warn_of, words_of
from penstock._plain import merged

if TYPE_CHECKING:
    import pandas as pd


class Case:
    """A valid case, which never changes. It has the keys of a JSON case (docs/model.md).

    A group such as `thermal_generators` may be a data frame with a row for each unit, and with any
    column of a CSV table, or one with a row for each time and a column for each unit. A series may
    be a list, an array or a pandas series, whose times then set the case's.
    """

    _origin: pd.Timestamp | None = None  # the start, if it is known with its time zone

    def __init__(self, content: Mapping[str, Any] | None = None, /, **keys: Any) -> None:
        warn_of(self._build({**(content or {}), **keys}, None))

    def _build(self, given: Mapping[str, Any], base: Case | None) -> list[str]:
        """Returns the notes."""
        old = {} if base is None else base.to_dict()
        changes = Changes(given, old)
        if changes.needs_completing:
            _keep_single_budgets(old)
        content = merged(old, changes.keys)
        has_new_buses = "buses" in changes.keys and content.get("buses")
        if "demand" not in changes.keys and (
            has_new_buses or changes.has_table("buses") and old.get("buses")
        ):
            content.pop("demand", None)  # it is their sum
        if base is not None and "step_minutes" not in given:
            content.setdefault("step_minutes", 60)
        self._origin = line_up(content, _origin_of(given, None if base is None else base._origin))
        tables = changes.tables + series_tables(content)
        if isinstance(content.get("demand"), list):
            content.setdefault("time_periods", len(content["demand"]))
        self._core, notes = _core.case_from_json(
            json.dumps(content), tables if changes.needs_completing else None
        )
        return changes.notes + notes

    @classmethod
    def _of(cls, core: _core.Case, origin: pd.Timestamp | None = None) -> Case:
        case = cls.__new__(cls)
        case._core, case._origin = core, origin
        return case

    @property
    def name(self) -> str:
        return self._core.name

    @property
    def times(self) -> pd.Index:
        """When each step begins. In a case without a `start`, the steps' numbers from 1."""
        import pandas as pd

        if not self._core.start:
            return pd.RangeIndex(1, self._core.steps + 1, name="step")
        step = pd.Timedelta(minutes=self._core.step_minutes)
        start = self._core.start if self._origin is None else self._origin
        return pd.date_range(start, periods=self._core.steps, freq=step, name="time")

    def to_dict(self) -> dict[str, Any]:
        content: dict[str, Any] = json.loads(self._core.to_json())
        return content

    def frame(self, group: str) -> pd.DataFrame:
        """A group such as "thermal_generators" or "lines", with a row for each part."""
        import pandas as pd

        content = self.to_dict()
        if not isinstance(content.get(group), dict):
            groups = ", ".join(key for key, parts in content.items() if isinstance(parts, dict))
            raise KeyError(f"the case has no group {group!r}; it has {groups}")
        parts = content[group]
        return pd.DataFrame(list(parts.values()), index=pd.Index(list(parts), name="name"))

    def updated(self, changes: Mapping[str, Any] | None = None, /, **keys: Any) -> Case:
        """A new case. Groups and their parts are merged key by key, and None removes a key."""
        case = Case.__new__(Case)
        warn_of(case._build({**(changes or {}), **keys}, self))
        return case

    def save(self, path: PathLike) -> None:
        """As JSON or HDF5, by the name's ending."""
        self._core.save(os.fspath(path))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Case) or not self._core.equals(other._core):
            return False
        return self._origin is None or other._origin is None or self._origin == other._origin

    def __reduce__(self) -> tuple[Any, tuple[str, pd.Timestamp | None]]:
        return _from_json, (self._core.to_json(), self._origin)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}: {self._core.describe()}>"


def _from_json(text: str, origin: pd.Timestamp | None) -> Case:
    return Case._of(_core.case_from_json(text, None)[0], origin)


def _origin_of(given: Mapping[str, Any], old: pd.Timestamp | None) -> pd.Timestamp | None:
    """A new start without a zone is in that of the old one."""
    start = given.get("start", old)
    zone = getattr(start, "tzinfo", None)
    if start is None or (zone is None and old is None):
        return None
    import pandas as pd

    origin: pd.Timestamp = pd.Timestamp(start)
    return origin if old is None or origin.tz else origin.tz_localize(old.tz)


def _keep_single_budgets(content: dict[str, Any]) -> None:
    """Beside tables, a list of one budget would stand for one in every whole period."""
    for unit in content.get("hydro_generators", {}).values():
        if isinstance(unit["energy"], list) and len(unit["energy"]) == 1:
            unit.pop("energy_first_period", None)
            unit["energy_period"] = content["time_periods"] * content.get("step_minutes", 60) / 60


def read_case(path: PathLike | Network, **options: Unpack[ReadOptions]) -> Case:
    """A case in any format that the program reads, or from a live PyPSA network.

    Raises InputError with every fault found.
    """
    words = words_of(options, ReadOptions.__optional_keys__)
    if is_network(path):
        core, notes = LiveNetwork(path).read(words)
    else:
        core, notes = _core.read_case([*words, "--", os.fspath(cast(PathLike, path))])
    warn_of(notes)
    return Case._of(core)


def as_case(case: Case | PathLike | Network) -> Case:
    return case if isinstance(case, Case) else read_case(case)
