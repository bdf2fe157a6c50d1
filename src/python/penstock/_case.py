"""What is to be scheduled."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Unpack

from penstock import _core
from penstock._options import PathLike, ReadOptions, warn_of, words_of
from penstock._plain import clock_of, merged, plain, with_clock

if TYPE_CHECKING:
    import pandas as pd


class Case:
    """A valid case, which never changes. It has the keys of a JSON case (docs/model.md).

    A group such as `thermal_generators` may be a data frame with a row for each unit. A series may
    be a list, an array or a pandas series, whose times then set the case's.
    """

    def __init__(self, content: Mapping[str, Any] | None = None, /, **keys: Any) -> None:
        given = {**(content or {}), **keys}
        text = json.dumps(with_clock(plain(given), clock_of(given)))
        self._core, notes = _core.case_from_json(text)
        warn_of(notes)

    @classmethod
    def _of(cls, core: _core.Case) -> Case:
        case = cls.__new__(cls)
        case._core = core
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
        return pd.date_range(self._core.start, periods=self._core.steps, freq=step, name="time")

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
        given = {**(changes or {}), **keys}
        content = merged(self.to_dict(), plain(given))
        if "buses" in given and "demand" not in given and content.get("buses"):
            content.pop("demand", None)  # it is their sum
        clock = clock_of(given)
        if "step_minutes" in clock:
            content.setdefault("step_minutes", self._core.step_minutes)
        return Case(with_clock(content, clock))

    def save(self, path: PathLike) -> None:
        """As JSON or HDF5, by the name's ending."""
        self._core.save(os.fspath(path))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self._core.equals(other._core)

    def __reduce__(self) -> tuple[type[Case], tuple[dict[str, Any]]]:
        return Case, (self.to_dict(),)

    def __repr__(self) -> str:
        return f"<Case {self.name!r}: {self._core.describe()}>"


def read_case(path: PathLike, **options: Unpack[ReadOptions]) -> Case:
    """A case in any format that the program reads. Raises InputError with every fault found."""
    words = words_of(options, ReadOptions.__optional_keys__)
    core, notes = _core.read_case([*words, "--", os.fspath(path)])
    warn_of(notes)
    return Case._of(core)


def as_case(case: Case | PathLike) -> Case:
    return case if isinstance(case, Case) else read_case(case)
