"""Opens each kind of report in headless Chromium, and reads it as a user would."""

import csv
import json
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import unquote

import pytest
from pytest import approx

PROBE = (Path(__file__).parent / "probe.js").read_text()
CATCH_ERRORS = "<script>const errors = []; onerror = (text) => errors.push(text);</script>"
CHROMIUM = [
    "chromium",
    "--headless",
    "--no-sandbox",  # as root, it does not start otherwise
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--window-size=1240,900",
]

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")


@pytest.fixture
def read(penstock, tmp_path):
    def open_report(source):
        page = tmp_path / "report.html"
        penstock("report", source, "-o", page)
        html = page.read_text().replace("<body>", "<body>" + CATCH_ERRORS, 1)
        page.write_text(html.removesuffix("</body>\n</html>\n") + f"<script>{PROBE}</script>")
        command = [
            *CHROMIUM,
            f"--user-data-dir={tmp_path / 'profile'}",
            "--dump-dom",
            page.as_uri(),
        ]
        dom = subprocess.run(command, capture_output=True, text=True, timeout=300).stdout
        seen = json.loads(unquote(re.search(r"<body>(%7B\S*%7D)\s*</body>", dom)[1]))
        assert seen["errors"] == []
        assert seen["images"] == seen["requests"] == 0
        return seen

    return open_report


def number(text):
    return float(re.search(r"-?[\d.]+", text.replace(",", ""))[0])


def check_charts(sections, units):
    for title, unit in units.items():
        assert sections[title].get("unit") == unit, title
        assert sections[title]["painted"] > 0, title
        assert sections[title]["ticks"] and sections[title]["yTicks"], title
        assert len(sections[title]["hover"]) > 1, title


def test_a_solve(read, solved, awkward_names):
    seen = read(solved / "result.h5")
    sections = seen["sections"]
    answer = json.loads((solved / "schedule.json").read_text())
    assert seen["title"] == awkward_names[0] + " - Penstock"
    assert number(seen["figures"]["Cost"]) == round(answer["cost"])
    gap = 1 - answer["lower_bound"] / answer["cost"]
    assert number(seen["figures"]["Proven gap"]) == approx(100 * gap, rel=0.01)
    check_charts(
        sections,
        {
            "Dispatch": "MW",
            "Commitment": None,
            "Spinning reserve": "MW",
            "Energy price": "$/MWh",
            "Reserve price": "$/MWh",
            "Reservoir volume": "water units",
            "Value of water": "$/water unit",
            "Storage level": "MWh",
            "Convergence of bound and cost": "$",
            "Convergence of energy multipliers": "$/MWh",
        },
    )

    hour, *supplies, demand = sections["Dispatch"]["hover"]
    asked = json.loads((solved / "case.json").read_text())["demand"][int(number(hour[0])) - 1]
    assert number(demand[1]) == approx(asked, abs=0.01)
    assert sum(number(mw) for _, mw in supplies) == approx(asked, abs=0.1)

    dispatch = sections["Dispatch"]
    assert "02-29" in dispatch["ticks"]
    assert dispatch["ticks"] == dispatch["restoredTicks"] != dispatch["zoomedTicks"]
    commitment = sections["Commitment"]
    assert commitment["zoomedTicks"] == dispatch["zoomedTicks"]
    assert commitment["yTicks"] == commitment["restoredYTicks"] != commitment["zoomedYTicks"]

    units = sections["Units"]
    assert set(awkward_names) <= {row[0] for row in units["rows"]}
    assert awkward_names[0] in sections["Commitment"]["yTicks"]
    assert awkward_names[0] in dispatch["legend"]
    energies = {name: sum(unit["power"]) for name, unit in answer["thermal"].items()}
    assert units["firstBy"]["Energy, MWh"][0] == max(energies, key=energies.get)


def test_the_dual_value_stays_on_the_chart_below_a_tighter_bound(read, penstock, tmp_path):
    case = Path(__file__).parents[2] / "inputs/tables/case.json"
    penstock("solve", case, "-o", tmp_path / "day.h5")
    penstock("export", tmp_path / "day.h5", "--table", "iterations", "-o", tmp_path / "rounds.csv")
    rounds = csv.DictReader((tmp_path / "rounds.csv").read_text().splitlines())
    best_dual = max(float(row["dual_value"]) for row in rounds)
    chart = read(tmp_path / "day.h5")["sections"]["Convergence of bound and cost"]
    assert min(map(number, chart["yTicks"])) <= best_dual


def test_a_thousand_units_make_a_small_document(read, penstock, tmp_path):
    penstock("generate", "--units", 1000, "--hours", 24, "-o", tmp_path / "large.json")
    penstock("solve", tmp_path / "large.json", "--gap", 0.05, "-o", tmp_path / "large.h5")
    seen = read(tmp_path / "large.h5")
    assert seen["sections"]["Commitment"]["painted"] > 0.2
    assert seen["nodes"] < 2000


def test_no_schedule_shows_its_cause_and_no_cost(read, penstock, bundled, tmp_path):
    case = bundled / "edge" / "surplus-from-must-run.json"
    penstock("solve", case, "-o", tmp_path / "none.h5", exit_code=3)
    seen = read(tmp_path / "none.h5")
    assert seen["figures"]["Status"] == "infeasible"
    assert "Cost" not in seen["figures"]
    assert "MW" in seen["sections"]["No schedule"]["notes"][0]


def test_a_study(read, studied):
    sections = read(studied / "study.h5")["sections"]
    with (studied / "summary.csv").open() as file:
        members = list(csv.DictReader(file))
    check_charts(sections, {"Cost": "$", "Proven gap": "%", "Sensitivities": "$"})
    assert sections["Cost"]["ticks"] == ["2024-01-01", "2024-01-02", "2024-01-03"]
    failed = [[m["name"], m["status"], m["reason"]] for m in members if not m["cost"]]
    assert len(failed) == 3
    assert sections["Members without a schedule"]["rows"] == failed

    by_name = {member["name"]: member for member in members}
    assert len(sections["Totals"]["rows"]) == 6
    for name, starts, price, *_ in sections["Totals"]["rows"]:
        assert number(starts) == float(by_name[name]["starts"])
        assert number(price) == approx(float(by_name[name]["mean_price"]), abs=0.01)
    assert len(sections["Sensitivities"]["rows"]) == 3
    for name, base, _, least, most, _ in sections["Sensitivities"]["rows"]:
        new, old = by_name[name], by_name[base]
        assert number(least) == approx(float(new["lower_bound"]) - float(old["cost"]), abs=1)
        assert number(most) == approx(float(new["cost"]) - float(old["lower_bound"]), abs=1)


def test_a_scaling_study(read, penstock, studied, tmp_path):
    outputs = ["-o", tmp_path / "scaling.h5", "--summary", tmp_path / "scaling.csv"]
    penstock("scale", studied / "days.json", "--gap", 0.01, "--repeats", 1, *outputs)
    sections = read(tmp_path / "scaling.h5")["sections"]
    check_charts(sections, {"Speed-up": "times", "Efficiency": "%", "Time by phase": "seconds"})
    assert len(sections["Time by phase"]["legend"]) == 4
    with (tmp_path / "scaling.csv").open() as file:
        speed_ups = [float(row["speed_up"]) for row in csv.DictReader(file)]
    column = sections["Layouts"]["headings"].index("Speed-up")
    shown = [number(row[column]) for row in sections["Layouts"]["rows"]]
    assert shown == approx(speed_ups[: len(shown)], abs=0.01)
    assert shown[0] == 1
    assert sections["Counts by rank"]["rows"][0][:2] == ["1×1 work", "0"]
