"""Numbers and tables as Markdown."""

from __future__ import annotations

import math

Row = dict[str, str]


def table(rows: list[Row]) -> str:
    """Columns that are empty in every row are left out."""
    keys = dict.fromkeys(key for row in rows for key in row)
    columns = [key for key in keys if any(row.get(key) for row in rows)]
    lines = [columns, ["---"] * len(columns)]
    lines += [[row.get(key, "").replace("|", "\\|") for key in columns] for row in rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def figure(value: float | None) -> str:
    """To three digits, or to the whole number if that has more."""
    if value is None:
        return ""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def money(value: float | None) -> str:
    return "" if value is None else f"{value:,.2f}"


def percent(fraction: float | None, sign: str = "") -> str:
    if fraction is None or not math.isfinite(fraction):
        return ""
    return f"{round(100 * fraction, 3) + 0.0:{sign}.3f}%"


def met(holds: bool) -> str:
    return "met" if holds else "missed"
