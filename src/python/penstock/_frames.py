"""Data frames in a case: of parts, with any column of a CSV table, or of profiles by part."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from penstock import _core
from penstock._core import InputError
from penstock._labels import times_of
from penstock._plain import as_pandas, is_blank, is_frame, merged, name_of, plain

if TYPE_CHECKING:
    import pandas as pd

# Keys that stand for one another, so that a change of one removes the others.
FORMS = (
    ("piecewise_production", "quadratic_production"),
    ("startup", "startup_linear", "startup_exponential"),
)
KEYS = {group: {*keys, "name"} for group, keys in _core.keys_by_group().items()}
KEYS["thermal_generators"].update(*FORMS)
TEXT_KEYS = {"name", "bus", "from", "to", "kind", "fuel", "direction", "downstream", "period"}
UNIT_TYPES = {
    "thermal_generators": "thermal",
    "hydro_generators": "hydro",
    "renewable_generators": "renewable",
    "storage_units": "storage",
    "exchanges": "exchange",
    "reservoirs": "reservoir",
}
TABLE_KINDS = {kind: kind for kind in ("buses", "lines", "links", "pumps", "constraints")}
TABLE_KINDS["reserve_products"] = "products"
SERIES_KINDS = ("series", "demand", "inflows", "scenarios")
PROFILES = {
    **dict.fromkeys(list(UNIT_TYPES)[:3], "power_output_maximum"),
    **dict.fromkeys(["storage_units", "reservoirs"], "inflow"),
    "buses": "demand",
    "reserve_products": "amount",
    "lines": "limit",
    "links": "maximum",
}
REMARK = re.compile(r"[_$].*|(comment|note|remark)s?|description|source|license", re.I)
NAME_HEADINGS = {
    "buses": "id|bus(name|id|i|number)?|number|node",
    "lines": "u?id|line(id|name)?|link|branch",
    "links": "u?id|line(id|name)?|link|branch",
    "products": "product",
    "constraints": "constraint",
    "reservoirs": "reservoir|plant",
    "curves": "reservoir|plant",
    "fleet": "unit(name)?|generator",
    "weights": "scenario",
}
TIME_HEADING = re.compile(r"(date|time|hour|step|period|year|day|interval|snapshot|he\b).*", re.I)

# Where the columns of series wait, within the content, to be lined up with all the others.
COLUMNS = "frame"


class Changes:
    """What the user gave, as changes to the JSON of the case and as CSV tables."""

    def __init__(self, given: Mapping[str, Any], old: Mapping[str, Any]) -> None:
        self.old = old
        self.keys: dict[str, Any] = {}
        self.tables: list[tuple[str, str, str]] = []  # kind, name in messages, text
        self.notes: list[str] = []
        self.needs_completing = False
        given = {key: as_pandas(value) for key, value in given.items()}
        self.products = [*old.get("reserve_products", ()), *product_names(given)]
        for key in sorted(given, key=lambda key: key == "demand"):
            self.add(key, given[key])

    def add(self, key: str, value: Any) -> None:
        if key in ("fleet", "series"):
            self.change({key: self.add_tables(key, value) or None})
        elif key == "tables" and isinstance(value, Mapping):
            paths = {kind: self.add_tables(kind, tables) for kind, tables in value.items()}
            self.change({key: paths})
        elif key == "demand" and is_frame(value) and self.has_table("buses"):
            self.add_table("demand", "demand", value)
        elif key in KEYS and is_frame(value) and not holds_profiles(key, value):
            self.add_parts(key, value)
        elif key == "demand" and is_frame(value) and value.shape[1] == 1:
            known = merged(self.old, self.keys).get("buses")
            self.change(with_profiles({key: value if known else value.iloc[:, 0]}))
        else:
            self.change(with_profiles({key: value}))

    def change(self, keys: Mapping[str, Any]) -> None:
        self.keys = merged(self.keys, keys, keep_none=True)

    def has_table(self, kind: str) -> bool:
        return any(table[0] == kind for table in self.tables)

    def add_tables(self, kind: str, tables: Any) -> list[str]:
        """One, a list, or a dict by the names that files would have. Returns any paths."""
        if not isinstance(tables, Mapping):
            listed = tables if isinstance(tables, list) else [tables]
            tables = {"" if len(listed) == 1 else k: one for k, one in enumerate(listed, start=1)}
        paths = []
        for name, table in ((str(name), as_pandas(table)) for name, table in tables.items()):
            table = table.to_frame() if hasattr(table, "to_frame") else table
            if is_frame(table):
                ending = ".frame" if "." in name else ""  # lest a part of the name pass for one
                self.add_table(kind, f"{kind}/{name}{ending}" if name else kind, table)
            elif table is not None:
                paths.append(str(table))
        return paths

    def add_table(self, kind: str, source: str, frame: pd.DataFrame) -> None:
        self.needs_completing = True
        if kind not in SERIES_KINDS:
            self.tables.append((kind, source, csv_of(with_name_column(frame, kind), source)))
        elif (timed := with_index_of_steps(frame)) is None:
            is_unnamed = frame.index.names == [None] and not only_numbers_rows(frame)
            rows = frame.rename_axis("time") if is_unnamed else frame
            rows = rows.reset_index(drop=only_numbers_rows(frame))
            self.tables.append((kind, source, csv_of(rows, source)))
        else:
            self.change({COLUMNS: {source: columns_of(timed)}})

    def add_parts(self, group: str, frame: pd.DataFrame) -> None:
        is_branches = group in ("lines", "links") and "from" not in frame
        remarks = [c for c in frame if REMARK.fullmatch(str(c)) and not is_branches]
        frame = frame.drop(columns=remarks)
        if has_only_keys(group, frame):
            is_named = "name" in frame and only_numbers_rows(frame)
            self.change({group: plain(frame.set_index("name") if is_named else frame)})
        elif group in UNIT_TYPES:
            self.add_units(group, frame)
        else:
            kind = TABLE_KINDS[group]
            self.add_table(kind, group, frame)
            replaced = set(names_in(frame, kind)) & set(self.old.get(group, ()))
            if replaced:
                self.change({group: dict.fromkeys(replaced)})

    def add_units(self, group: str, frame: pd.DataFrame) -> None:
        """The table's reader takes the plain cells, and the lists and series join them."""
        kind = "reservoirs" if group == "reservoirs" else "fleet"
        frame = with_name_column(frame, kind).astype(object)
        is_nested = frame.apply(lambda column: column.map(is_collection)).astype(bool)
        own = [c for c in frame if c in KEYS[group] and is_nested[c].any()]
        cells = frame.mask(is_nested, None).drop(columns=own)
        amended = list(self.old.get("thermal_generators", ()))
        text, key_of_column, notes = _core.units_of_table(
            csv_of(cells, group), group, UNIT_TYPES[group], self.products, amended
        )
        groups = json.loads(text)
        units = {name: unit for parts in groups.values() for name, unit in parts.items()}
        keys = {cells.columns[place]: key for place, key in key_of_column.items()}
        names = [name_of(name).strip() for name in frame[{k: c for c, k in keys.items()}["name"]]]
        for column in (c for c in frame if is_nested[c].any() and (c in own or c in keys)):
            key = column if column in own else keys[column]
            if key not in KEYS[group] or re.search(r"[(\[%]|[_ ][kg]w", str(column), re.I):
                raise InputError(f"{group}: column {column!r} cannot hold a series or a list")
            for name, cell, nested in zip(names, frame[column], is_nested[column], strict=True):
                if name in units and (nested or column in own and not is_blank(cell)):
                    units[name][key] = plain(cell)
        for own_group, parts in groups.items():
            for name, unit in parts.items():
                self.change({own_group: {name: self.amending(own_group, name, unit)}})
        self.notes += notes
        self.needs_completing = True

    def amending(self, group: str, name: str, unit: dict[str, Any]) -> dict[str, Any]:
        old = self.old.get(group, {}).get(name, {})
        if group == "thermal_generators" and not old and not unit.keys() & set(FORMS[0]):
            raise InputError(
                f"{group}: {name!r} needs a marginal_cost, or mw_1, cost_1, mw_2, cost_2, ..., "
                "or piecewise_production"
            )
        others = [key for form in FORMS if unit.keys() & set(form) for key in form if key in old]
        stated = {key: value for key, value in unit.items() if value != [] or key not in old}
        return dict.fromkeys(others) | stated


def series_tables(content: dict[str, Any]) -> list[tuple[str, str, str]]:
    """Takes the columns of series, once they are lined up, out of the content."""
    tables = []
    for source, columns in content.pop(COLUMNS, {}).items():
        rows = ([step, *row] for step, row in enumerate(zip(*columns.values(), strict=True), 1))
        tables.append((source.split("/")[0], source, csv_text(["step", *columns], rows)))
    return tables


def with_profiles(given: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of a case or of a scenario, with each column of a wide frame in its own part."""

    def by_part(key: str, frame: pd.DataFrame) -> dict[str, Any]:
        return {name: {key: series} for name, series in columns_of(frame).items()}

    content: dict[str, Any] = {}
    for key, value in ((key, as_pandas(value)) for key, value in given.items()):
        if key == "demand" and is_frame(value):
            own = {"buses": by_part(key, value)}
        elif is_frame(value) and holds_profiles(key, value):
            own = {key: by_part(PROFILES[key], value)}
        elif key in KEYS and isinstance(value, Mapping):
            own = {key: {}}
            for name, entry in ((str(name), as_pandas(entry)) for name, entry in value.items()):
                if key == "scenarios" and isinstance(entry, Mapping):
                    parts = {name: with_profiles(entry)}
                else:
                    parts = by_part(name, entry) if is_frame(entry) else {name: plain(entry)}
                own = merged(own, {key: parts}, keep_none=True)
        else:
            own = {key: plain(value)}
        content = merged(content, own, keep_none=True)
    return content


def holds_profiles(group: str, frame: pd.DataFrame) -> bool:
    is_by_step = frame.index.name == "step" or times_of(frame.index) is not None
    return group in PROFILES and is_by_step


def columns_of(frame: pd.DataFrame) -> dict[str, Any]:
    if frame.columns.has_duplicates:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise InputError(f"case: the column {twice!r} appears twice")
    return {
        ".".join(map(name_of, label)) if isinstance(label, tuple) else name_of(label): plain(column)
        for label, column in frame.items()
    }


def with_index_of_steps(frame: pd.DataFrame) -> pd.DataFrame | None:
    """None if only the reader of tables can tell its steps, as when several rows share one."""
    dated = [column for column in frame if frame[column].dtype.kind == "M"]
    if len(dated) == 1 and only_numbers_rows(frame):
        frame = frame.set_index(dated[0])
    is_plain = frame.index.is_unique and all(kind.kind in "iufb" for kind in frame.dtypes)
    if times_of(frame.index) is not None:
        return frame if is_plain else None
    tells_time = any(TIME_HEADING.fullmatch(str(column)) for column in frame)
    return frame if is_plain and only_numbers_rows(frame) and not tells_time else None


def has_only_keys(group: str, frame: pd.DataFrame) -> bool:
    """Whether it is a group of a JSON case as it stands."""
    if group == "scenarios":
        return True
    has_written_amounts = any(
        isinstance(cell, str) for key in set(frame) - TEXT_KEYS for cell in frame[key]
    )
    lacks_maximum = group == "renewable_generators" and set(frame) <= {"name", "bus"}
    return set(frame) <= KEYS[group] and not has_written_amounts and not lacks_maximum


def only_numbers_rows(frame: pd.DataFrame) -> bool:
    return frame.index.names == [None] and frame.index.dtype.kind in "iu"


def name_columns(frame: pd.DataFrame, kind: str) -> list[Any]:
    pattern = "name|" + NAME_HEADINGS.get(kind, "name")
    return [c for c in frame if re.fullmatch(pattern, re.sub("[^a-z]", "", str(c).lower()))]


def with_name_column(frame: pd.DataFrame, kind: str) -> pd.DataFrame:
    """The index names the parts, unless a column does."""
    named = name_columns(frame, kind)
    is_unnamed_branch = kind in ("lines", "links", "cuts") and only_numbers_rows(frame)
    is_bus_number = kind == "buses" and named == ["name"] and frame.index.name not in (None, "name")
    if (named and not is_bus_number) or is_unnamed_branch:
        return frame
    return frame.rename_axis("bus" if is_bus_number else "name").reset_index()


def names_in(frame: pd.DataFrame, kind: str) -> list[str]:
    frame = with_name_column(frame, kind)
    return [name_of(name) for column in name_columns(frame, kind) for name in frame[column]]


def product_names(given: Mapping[str, Any]) -> list[str]:
    tables = given.get("tables")
    in_tables = tables.get("products") if isinstance(tables, Mapping) else None
    names: list[str] = []
    for products in (given.get("reserve_products"), in_tables):
        if isinstance(products, Mapping):
            names += map(str, products)
        elif products is not None and is_frame(products):
            names += names_in(products, "products")
    return names


def is_collection(cell: object) -> bool:
    return hasattr(cell, "__len__") and not isinstance(cell, str)


def csv_of(frame: pd.DataFrame, source: str) -> str:
    for column, cells in frame.items():
        if cells.dtype == object and cells.map(is_collection).any():
            raise InputError(
                f"{source}: column {column!r} holds a series or a list, which needs every column "
                "to be a key of a JSON case; or give the series in a frame, as series="
            )
    return csv_text([str(column) for column in frame], frame.itertuples(index=False))


def csv_text(header: list[str], rows: Iterable[Sequence[Any]]) -> str:
    def text_of(cell: Any) -> str:
        text = "" if is_blank(cell) else name_of(cell)
        # Three decimals get a fourth, lest they pass for thousands.
        return text + "0" if isinstance(cell, float) and re.search(r"\.\d{3}$", text) else text

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([text_of(cell) for cell in row] for row in rows)
    return text.getvalue()
