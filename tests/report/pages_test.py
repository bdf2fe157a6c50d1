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
TABLES = Path(__file__).parents[2] / "inputs" / "tables"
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
    def open_report(source, *options):
        page = tmp_path / "report.html"
        penstock("report", source, "-o", page, *options)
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


@pytest.fixture
def solve(penstock, tmp_path):
    """Leaves result.h5, and returns the JSON schedule."""

    def solve_case(case):
        outputs = ["-o", tmp_path / "result.h5", "--schedule", tmp_path / "schedule.json"]
        penstock("solve", case, "--gap", 0.02, *outputs)
        return json.loads((tmp_path / "schedule.json").read_text())

    return solve_case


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
    penstock("solve", TABLES / "case.json", "-o", tmp_path / "day.h5")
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


def test_products_and_constraints(read, solve, tmp_path):
    answer = solve(TABLES / "market" / "case.json")
    sections = read(tmp_path / "result.h5")["sections"]
    check_charts(sections, {"Reserve products held": "MW"})
    assert max(map(max, answer["prices"]["product"].values())) < 1e-4
    assert "Prices of products" not in sections
    assert sections["Reserve products held"]["rows"][1][:4] == ["down", "down", "20", "20"]
    (co2,) = sections["Constraints"]["rows"]
    assert co2[0] == "co2" and co2[4] == "1,050"
    assert number(co2[-1]) == approx(answer["prices"]["constraint"]["co2"][0], abs=0.01)


def test_a_grid(read, solve, tmp_path):
    prices = solve(TABLES / "grid" / "case.json")["prices"]
    sections = read(tmp_path / "result.h5")["sections"]
    check_charts(sections, {"Spread of bus prices": "$/MWh", "Flow on links": "MW"})
    hour, highest, *_, lowest = sections["Spread of bus prices"]["hover"]
    at_buses = [price[int(number(hour[0])) - 1] for price in prices["bus"].values()]
    assert [number(lowest[1]), number(highest[1])] == approx(
        [min(at_buses), max(at_buses)], abs=0.01
    )

    congested = {row[0]: row for row in sections["Congested lines"]["rows"]}
    dearest = max(prices["limits"], key=lambda limit: abs(limit["price"]))
    assert congested[dearest["line"]][3] == f"without {dearest['outage']}"

    network = sections["Network"]
    assert network["time"].startswith("Hour 24")
    assert network["hover"][0] == ["Bus Isle"]
    assert number(network["hover"][1][-1]) == approx(prices["bus"]["Isle"][-1], abs=0.01)


def test_six_thousand_buses_make_a_small_document(read, penstock, solve, tmp_path):
    case = tmp_path / "large.h5"
    penstock("generate", "--units", 300, "--buses", 6000, "--hours", 2, "-o", case)
    solve(case)
    seen = read(tmp_path / "result.h5")
    assert seen["sections"]["Network"]["painted"] > 0.002
    assert seen["sections"]["Network"]["hover"][0] == ["Bus bus_6000"]
    assert seen["nodes"] < 3000


def test_a_river_in_hm3(read, solve, tmp_path):
    answer = solve(TABLES / "river" / "case.json")
    seen = read(tmp_path / "result.h5", "--hm3")
    sections = seen["sections"]
    assert number(seen["figures"]["Operating cost"]) == round(answer["operating_cost"])
    check_charts(
        sections, {"Reservoir volume": "hm³", "Release": "m³/s", "Value of water": "$/hm³"}
    )
    lakes = ["High Lake, pump from Gorge", "Gorge, pump to High Lake", "Weir"]
    assert sections["Rivers"]["lakes"] == lakes
    assert sections["Rivers"]["hover"][1][-1].endswith("within 300 to 420")
    high_lake = sections["Reservoirs"]["rows"][0]
    assert high_lake[:4] == ["High Lake", "Gorge", "2", "380"]
    released = sum(answer["reservoir"]["High Lake"]["release"]) * 0.0036
    assert number(high_lake[5]) + number(high_lake[6]) == approx(released, abs=0.02)
    values = answer["prices"]["reservoir"]["High Lake"]
    assert number(high_lake[7]) == approx(sum(values) / len(values) / 0.0036, rel=1e-3)


def test_many_reservoirs_have_a_row_each_and_charts_of_their_total(read, penstock, solve, tmp_path):
    case = tmp_path / "large.h5"
    penstock("generate", "--units", 40, "--reservoirs", 160, "--hours", 6, "-o", case)
    solve(case)
    sections = read(tmp_path / "result.h5")["sections"]
    assert len(set(sections["Rivers"]["lakes"])) == 160
    assert sections["Reservoir volume"]["legend"] == ["All reservoirs"]
    assert "Median" in sections["Value of water"]["legend"]


def test_scenarios(read, solve, tmp_path):
    answer = solve(TABLES / "scenarios" / "case.json")
    seen = read(tmp_path / "result.h5")
    sections = seen["sections"]
    assert number(seen["figures"]["Expected cost"]) == round(answer["cost"])
    check_charts(sections, {"Spread of net load": "MW", "Distribution of cost": "$"})
    costs = {row[0]: number(row[2]) for row in sections["Distribution of cost"]["rows"]}
    assert costs == {name: round(own["cost"]) for name, own in answer["scenarios"].items()}
    assert "Scenario “expected”" in sections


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


def test_a_chain(read, chained):
    seen = read(chained / "chain.h5")
    sections = seen["sections"]
    assert seen["figures"]["Status"] == "stitched"
    assert seen["figures"]["Curtailed"] == "480 MWh"
    assert not {"Not proven to be near the best", "Reserve price", "Spinning reserve"} & {*sections}
    check_charts(
        sections, {"Curtailment": "MW", "Price duration": "$/MWh", "Price by area": "$/MWh"}
    )
    assert sections["Dispatch"]["legend"] == ["gas", "wind", "Unserved", "Demand"]
    assert [row[:3] for row in sections["Energy by source"]["rows"]] == [
        ["gas", "1", "1,730"],
        ["wind", "1", "1,200"],
    ]
    assert [row[:4] for row in sections["Areas"]["rows"]] == [
        ["north", "0", "1,200", "1,200"],
        ["south", "3,020", "1,730", "-1,200"],
    ]
    for title in ("Energy price", "Price duration", "Price by area", "Spread of bus prices"):
        assert max(map(number, sections[title]["yTicks"])) < 50, title
        assert "as far as 9,000 $/MWh" in sections[title]["notes"][0], title


def test_the_cost_of_a_window_leaves_out_its_look_ahead(read, chained):
    day, cost = read(chained / "study.h5")["sections"]["Cost"]["hover"]
    assert (day, number(cost[1])) == (["2024-01-01"], 24 * 700)


def test_a_long_case_shows_daily_means_until_it_is_zoomed(read, solve, tmp_path):
    wind = {"power_output_maximum": 100, "price": 1}
    case = {"time_periods": 960, "demand": [10, 30] * 480, "renewable_generators": {"farm": wind}}
    case["thermal_generators"] = {}
    case["reserve_products"] = {"up": {"amount": 5, "shortfall_price": 7}}
    (tmp_path / "long.json").write_text(json.dumps(case))
    solve(tmp_path / "long.json")
    sections = read(tmp_path / "result.h5")["sections"]
    check_charts(sections, {"Prices of products": "$/MWh", "Shortfall of products": "MW"})
    dispatch = sections["Dispatch"]
    assert "mean of 24" in dispatch["hover"][0][0] and dispatch["hover"][-1][1] == "20 MW"
    assert max(map(number, dispatch["yTicks"])) < 30 <= max(map(number, dispatch["zoomedInYTicks"]))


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
