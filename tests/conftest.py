"""Fixtures of the Python tests: the program, and a result and a study that it made."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]

# Each would do harm in a page, a spreadsheet or a model file that took it for more than text.
AWKWARD_NAMES = [
    '</script><img src=x onerror="document.title=1">',
    "=1+2",
    'Saint-Étienne 1/2, "B" <!-- & End',
]


def pytest_addoption(parser):
    parser.addoption("--exit-code-if-skipped", type=int, default=0, help="unless a test fails")


def pytest_sessionfinish(session, exitstatus):
    """Lets ctest tell a file with skipped tests from one that passed whole."""
    code = session.config.getoption("--exit-code-if-skipped")
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if code and skipped and exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
        session.exitstatus = code


@pytest.fixture(scope="session")
def penstock():
    def run(*arguments, exit_code=0):
        program = os.environ.get("PENSTOCK", ROOT / "build" / "penstock")
        done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)
        assert done.returncode == exit_code, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def bundled():
    return ROOT / "tests" / "cases"


@pytest.fixture(scope="session")
def awkward_names():
    return AWKWARD_NAMES


@pytest.fixture(scope="session")
def solved(penstock, tmp_path_factory):
    """A folder with case.json, which has every kind of resource, result.h5 and schedule.json."""
    folder = tmp_path_factory.mktemp("solved")
    path = folder / "case.json"
    others = [word for kind in ("--wind", "--storage", "--ties") for word in (kind, 1)]
    penstock("generate", "--units", 20, "--hours", 48, "--reservoirs", 2, *others, "-o", path)
    case = json.loads(path.read_text())
    units = case["thermal_generators"]
    for name, old in zip(AWKWARD_NAMES, list(units), strict=False):
        units[name] = units.pop(old) | {"fuel": name}
    case |= {"name": AWKWARD_NAMES[0], "start": "2024-02-28T00:00", "unserved_price": 5000}
    path.write_text(json.dumps(case))
    outputs = ["-o", folder / "result.h5", "--schedule", folder / "schedule.json"]
    penstock("solve", path, "--gap", 0.01, *outputs)
    return folder


@pytest.fixture(scope="session")
def studied(penstock, tmp_path_factory):
    """A folder with study.h5: three days, each with usual, higher and impossible demand."""
    folder = tmp_path_factory.mktemp("studied")
    path = folder / "days.json"
    penstock("generate", "--units", 10, "--hours", 72, "-o", path)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"start": "2024-01-01T00:00"}))
    plan = 'cases = ["days.json"]\nwindows = {hours = 24}\n'
    plan += '[[vary]]\nquantity = "demand"\nvalues = [1.02, 9]\n'
    (folder / "plan.toml").write_text(plan)
    outputs = ["-o", folder / "study.h5", "--summary", folder / "summary.csv"]
    penstock("sweep", "--plan", folder / "plan.toml", "--gap", 0.01, *outputs, exit_code=3)
    return folder


@pytest.fixture(scope="session")
def chained(penstock, tmp_path_factory):
    """A folder with study.h5 and its chain.h5: two of three days, in two areas joined by 40 MW.

    The north has 60 MW of wind on the first day, and then 10 MW. The south needs 60 MW,
    but 200 MW in hour 30, when 90 MW go unserved. Its gas costs 100 $/h and 30 $/MWh.
    """
    folder = tmp_path_factory.mktemp("chained")
    gas = {"bus": "s", "fuel": "gas", "power_output_minimum": 0, "power_output_maximum": 100}
    gas |= {"piecewise_production": [{"mw": 0, "cost": 100}, {"mw": 100, "cost": 3100}]}
    wind = {"bus": "n", "fuel": "wind", "power_output_maximum": [60] * 24 + [10] * 48}
    case = {
        "start": "2024-01-01T00:00",
        "time_periods": 72,
        "unserved_price": 9000,
        "buses": {
            "n": {"area": "north"},
            "s": {"area": "south", "demand": [60] * 29 + [200] + [60] * 42},
        },
        "lines": {"tie": {"from": "n", "to": "s", "susceptance": 1, "limit": 40}},
        "thermal_generators": {"plant": gas | {"unit_on_t0": 0, "time_down_t0": 9}},
        "renewable_generators": {"farm": wind},
    }
    (folder / "days.json").write_text(json.dumps(case))
    plan = 'cases = "days.json"\nwindows = {hours = 24, count = 2, chain = true}\n'
    (folder / "plan.toml").write_text(plan)
    outputs = ["-o", folder / "study.h5", "--summary", folder / "summary.csv"]
    penstock("sweep", "--plan", folder / "plan.toml", "--gap", 0, "--threads", 1, *outputs)
    penstock("extract", folder / "study.h5", "days/chain/24h", "-o", folder / "chain.h5")
    return folder
