"""Tables as the sheets of a workbook that openpyxl writes."""

import csv
import datetime
import json
from pathlib import Path

import openpyxl
import pytest

GRID = Path(__file__).resolve().parents[3] / "inputs" / "tables" / "grid"
UNITS = [["name", "Pmin", "Pmax", "marginal_cost"], ['Bay, "2"; é', 0, 300, 1.234]]


def save(path, sheets, edit=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(book)
    book.save(path)
    return path


def typed(cell):
    for kind in (float, datetime.datetime.fromisoformat):
        try:
            return kind(cell)
        except ValueError:
            pass
    return cell or None


def test_sheets_give_the_case_of_the_same_csv_files(converted, tmp_path):
    case = json.loads((GRID / "case.json").read_text())
    files = {kind: case.pop(kind) for kind in ("fleet", "series")} | case.pop("tables")
    sheets = {"Notes": [["synthetic"]], "Sheet9": []}
    named = {}
    for kind, names in files.items():
        for name in [names] if isinstance(names, str) else names:
            title = f"{kind} {len(sheets)}"
            rows = csv.reader((GRID / name).read_text().splitlines())
            sheets[title] = [[typed(cell) for cell in row] for row in rows]
            named.setdefault(kind, []).append(f"book.xlsx#{title}")
    save(tmp_path / "book.xlsx", sheets)
    (tmp_path / "case.json").write_text(json.dumps(case | {"tables": named}))
    assert converted(tmp_path / "case.json") == converted(GRID / "case.json")


@pytest.mark.parametrize("epoch", [datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)])
def test_a_workbook_is_a_case_with_its_dates_times_and_shares(epoch, converted, tmp_path):
    def edit(book):
        book.epoch = epoch
        for row in range(4, 7):
            book["Series"].cell(row, 4).number_format = "0.0%"

    day = datetime.date(2030, 2, 1)
    rows = [[day, datetime.time(23, 15 * k), 100 + k, 0.125] for k in range(3)]
    sheets = {
        "Units": UNITS,
        "Series": [["A title"], [], ["date", "time", "demand", "reserves"], *rows],
        "Settings": [["key", "value"], ["time_periods", 2]],
    }
    case = converted(save(tmp_path / "book.xlsx", sheets, edit))
    assert (case["start"], case["step_minutes"]) == ("2030-02-01T23:00", 15)
    assert (case["demand"], case["reserves"]) == ([100, 101], [12.5, 12.625])
    curve = case["thermal_generators"]['Bay, "2"; é']["piecewise_production"]
    assert curve[-1]["cost"] == pytest.approx(370.2)


def test_a_lone_sheet_needs_no_name(converted, tmp_path):
    units = save(tmp_path / "units.xlsx", {"Tabelle1": UNITS})
    load = save(tmp_path / "load.xlsx", {"Tabelle1": [["hour", "load"], [1, 5], [2, 6]]})
    assert converted(units, "--series", load)["demand"] == [5, 6]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"serie": [["hour"]]}, 'book.xlsx: sheet "serie" is no kind of table'),
        ({"series": [["hour", "load"], [], [1, "much"]]}, "book.xlsx#series: line 3"),
        ({"series": [["hour", "load"], [1, "=1+1"]]}, 'cell "B2" has a formula but no value'),
        ({"settings": [["strat", 1]]}, 'book.xlsx#settings: line 1: "strat" is no setting'),
    ],
)
def test_a_fault_names_its_sheet_and_row(sheets, message, penstock, tmp_path):
    book = save(tmp_path / "book.xlsx", {"units": UNITS} | sheets)
    assert message in penstock("check", book, exit_code=2).stderr


def test_a_missing_sheet_or_a_damaged_file_is_refused(penstock, tmp_path):
    book = save(tmp_path / "book.xlsx", {"units": UNITS})
    missing = penstock("check", book, "--series", f"{book}#load", exit_code=2)
    assert "name one of its sheets" in missing.stderr and 'it has "units"' in missing.stderr
    book.write_bytes(book.read_bytes()[:-100])
    assert "damaged or cut short" in penstock("check", book, exit_code=2).stderr
