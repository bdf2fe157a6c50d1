"""Lines up a case's series by their labels, and takes the case's steps from their times."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from penstock._core import InputError
from penstock._plain import Labelled

if TYPE_CHECKING:
    import pandas as pd

ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d.*)?")
TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?")
OTHER_DATE = re.compile(r"\d{1,4}([./-])\w{1,3}\1\d{2,4}\b.*")
BY_POSITION = "to take its values in their order, pass .to_numpy()"


def times_of(labels: pd.Index) -> Any:
    """A DatetimeIndex or TimedeltaIndex, or None if the labels are no times."""
    import pandas as pd

    if isinstance(labels, pd.DatetimeIndex | pd.TimedeltaIndex):
        return labels
    if isinstance(labels, pd.MultiIndex):
        levels = (times_of(labels.get_level_values(k)) for k in range(labels.nlevels))
        return next((times for times in levels if times is not None and times.is_unique), None)
    if isinstance(labels, pd.PeriodIndex):
        return labels.to_timestamp()
    if isinstance(labels, pd.IntervalIndex):
        return times_of(labels.left)
    if len(labels) == 0 or labels.dtype.kind in "iufb":
        return None
    texts = [str(label) for label in labels]
    if hasattr(labels[0], "total_seconds"):
        return pd.TimedeltaIndex(list(labels))
    if all(TIME_OF_DAY.fullmatch(text) for text in texts):
        return pd.to_timedelta([text + ":00" * (text.count(":") == 1) for text in texts])
    if not all(ISO_DATE.fullmatch(text) for text in texts):
        return None
    try:
        zone = getattr(labels[0], "tzinfo", None) or pd.Timestamp(texts[0]).tzinfo
        times = pd.DatetimeIndex([pd.Timestamp(text) for text in texts], tz=zone)
    except (TypeError, ValueError) as error:
        raise InputError(f"case: the times from {texts[0]} on cannot be read: {error}") from None
    return times


@dataclass
class Found:
    """A series, and where it stands."""

    holder: dict[str, Any]
    path: tuple[str, ...]
    series: Labelled
    times: Any = None

    def refuse(self, rule: str) -> InputError:
        return InputError(f"case: {': '.join(self.path)}: {rule}")

    def put_in_order(self, order: Any) -> None:
        self.holder[self.path[-1]] = [self.series.values[place] for place in order]

    @property
    def is_dated(self) -> bool:
        return hasattr(self.times, "tz")

    @property
    def is_by_block(self) -> bool:
        """Its values are for blocks of steps."""
        is_limit = self.path[0] == "constraints" and self.holder.get("period") is not None
        return is_limit or (self.path[-1] == "energy" and "hydro_generators" in self.path)


def series_in(holder: dict[str, Any], path: tuple[str, ...] = ()) -> Iterator[Found]:
    for key, entry in holder.items():
        if isinstance(entry, Labelled):
            yield Found(holder, (*path, key), entry, times_of(entry.labels))
        elif isinstance(entry, dict):
            yield from series_in(entry, (*path, key))


def line_up(content: dict[str, Any], origin: pd.Timestamp | None) -> pd.Timestamp | None:
    """Replaces every series by a list, and sets or checks the keys for the steps.

    `origin`, like what is returned, is the case's start if that is known with its time zone.
    """
    found = sorted(series_in(content), key=lambda one: one.path != ("demand",))
    for one in found:
        if one.times is not None:
            order = one.times.argsort()
            one.put_in_order(order)
            one.times = one.times[order]
    zone = settle_zone([one for one in found if one.is_dated], origin)
    by_step = [one for one in found if not one.is_by_block and one.path[-1] != "release_t0"]
    timed = [one for one in by_step if one.times is not None]
    for kind in (True, False):
        take_steps([one for one in timed if one.is_dated == kind], content)
    line_up_untimed([one for one in by_step if one.times is None])
    for one in found:
        if isinstance(one.holder[one.path[-1]], Labelled):
            line_up_untimed([one])
        elif one.is_by_block and one.is_dated:
            check_blocks(one, content)
    first = next((one for one in timed if one.is_dated), None)
    if zone is None or first is None:
        return origin
    if origin is not None and origin != first.times[0]:
        raise first.refuse(f"begins at {first.times[0]}, but the case at {origin}")
    start: pd.Timestamp = first.times[0]
    return start


def settle_zone(dated: list[Found], origin: pd.Timestamp | None) -> Any:
    """Puts all times into the case's zone, or else into that of the first series with one."""
    zones = [] if origin is None else [origin.tz]
    zones += [one.times.tz for one in dated if one.times.tz is not None]
    for one in dated if zones else []:
        if one.times.tz is None:
            raise one.refuse(f"its times have no zone, but the case's are in {zones[0]}")
        one.times = one.times.tz_convert(zones[0])
    return zones[0] if zones else None


def spacing_of(one: Found) -> float | None:
    """In minutes; None for a single time that does not show it."""
    import pandas as pd

    labels = one.series.labels
    if len(labels) == 1 and isinstance(labels, pd.PeriodIndex):
        return float(((labels[0] + 1).start_time - one.times[0]).total_seconds() / 60)
    spacings = set((one.times[1:] - one.times[:-1]).total_seconds() / 60)
    if len(labels) == 0 or one.times.hasnans or len(spacings) > 1 or 0 in spacings:
        raise one.refuse("the times of a series must be evenly spaced")
    return float(spacings.pop()) if spacings else None


def take_steps(timed: list[Found], content: dict[str, Any]) -> None:
    spacings = [spacing_of(one) for one in timed]
    if not timed:
        return
    first = timed[0]
    for one in timed:
        if len(one.times) != len(first.times) or (one.times != first.times).any():
            raise one.refuse(
                f"its times differ from those of {': '.join(first.path)}: {len(one.times)} from "
                f"{one.times[0]}, and {len(first.times)} from {first.times[0]}"
            )
    clock = {"time_periods": len(first.times), "step_minutes": spacings[0]}
    start = {"start": first.times[0].strftime("%Y-%m-%dT%H:%M")} if first.is_dated else {}
    for key, value in (start | clock).items():
        stated = value if value is None else content.setdefault(key, value)
        is_same_start = key == "start" and str(value).startswith(str(stated).replace(" ", "T")[:16])
        if stated != value and not is_same_start:
            raise InputError(f"case: {key} is {stated}, but the series' times make it {value}")


def line_up_untimed(untimed: list[Found]) -> None:
    """Numbers must rise, and all series must have the same labels, or count from 0 or 1."""
    first = None
    for one in untimed:
        labels = one.series.labels
        if len(labels) > 0 and OTHER_DATE.fullmatch(str(labels[0])):
            raise one.refuse(f"its label {labels[0]!r} is text; make it a time with pd.to_datetime")
        is_numbered = labels.dtype.kind in "iuf"
        if is_numbered and not labels.is_monotonic_increasing:
            raise one.refuse(f"its labels do not rise; use .sort_index(), or, {BY_POSITION}")
        first = first or one
        wanted = first.series.labels
        if labels.equals(wanted) or (only_counts(labels) and only_counts(wanted)):
            one.put_in_order(range(len(labels)))
        elif labels.is_unique and len(labels) == len(wanted) and set(labels) == set(wanted):
            one.put_in_order(labels.get_indexer(wanted))
        else:
            raise one.refuse(
                f"its labels differ from those of {': '.join(first.path)}; {BY_POSITION}"
            )


def only_counts(labels: pd.Index) -> bool:
    return any(list(labels) == list(range(first, first + len(labels))) for first in (0, 1))


def check_blocks(one: Found, content: dict[str, Any]) -> None:
    """A block's label may lie anywhere in it, as those of `resample` do."""
    import pandas as pd

    part = one.holder
    if one.path[0] == "scenarios":
        part = content.get("hydro_generators", {}).get(one.path[-2], {})
    hours = part.get("period" if one.path[0] == "constraints" else "energy_period", 24)
    if not isinstance(hours, int | float) or not content.get("start") or len(one.times) == 0:
        return
    times = one.times.tz_localize(None)
    length = pd.Timedelta(hours=hours)
    offsets = times - pd.Timestamp(content["start"]) - length * pd.RangeIndex(len(times))
    if not (abs(offsets) < length).all():
        raise one.refuse(
            f"its times are not those of blocks of {hours} hours from {content['start']}"
        )
