"""Usage, generate, convert and check."""

import re

import pytest
from program import ROOT, TINY, WEEK, load, run, save

COMMANDS = re.findall(r"^  ([a-z-]+) ", run("--help").stdout.split("Options:")[0], re.M)

TINY_OPTIMUM = {
    "cost": 13200,
    "lower_bound": 13200,
    "thermal": {
        "coal": {"on": [1, 1, 1, 1], "power": [100, 160, 200, 140]},
        "gas": {"on": [0, 0, 1, 0], "power": [0, 0, 20, 0]},
    },
    "hydro": {"lake": {"power": [0, 20, 40, 0]}},
}


def test_help_shows_defaults_and_examples():
    assert {"solve", "check", "convert", "generate"} <= set(COMMANDS)
    assert "[default: 0.001]" in " ".join(run("solve", "--help").stdout.split())
    for name in COMMANDS:
        assert f"penstock {name} " in run(name, "--help").stdout.split("Examples:")[1]


def test_the_manual_mentions_every_command_and_option():
    manual = " ".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    for name in COMMANDS:
        assert f"penstock {name}" in manual
        options = re.findall(r"^  (?:-\w, )?(--[a-z-]+)", run(name, "--help").stdout, re.M)
        assert len(options) == len(set(options)), f"{name} has two options of one name"
        for option in options:
            assert option in manual, f"{name} {option}"


def test_version_names_the_build_and_its_libraries():
    pattern = r"penstock \d+\.\d+\.\d+\nbuild: .+\nlibraries: .*MPI.*HDF5 \d"
    assert re.match(pattern, run("--version").stdout)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Usage:"),
        (["slove"], 'did you mean "solve"?'),
        (["solve"], "solve needs CASE"),
        (["solve", TINY, "extra"], 'no use for "extra"'),
        (["solve", TINY, "--time-limt=3"], 'did you mean "--time-limit"?'),
        (["solve", TINY, "--time", "3"], "there is no option --time"),
        (["solve", TINY, "--gap"], "--gap"),
        (["solve", TINY, "--gap", "-1"], "--gap must be a number from 0 to 1"),
        (["solve", TINY, "--gap", "1%"], "--gap must be a number"),
        (["solve", TINY, "--time-limit", "nan"], "--time-limit must be a number"),
        (["solve", TINY, "--gap", "0.1", "--gap", "0.2"], "more than once"),
        (["solve", TINY, "--threads", "1.5"], "--threads must be a whole number"),
        (["solve", TINY, "--method", "best"], "one of auto, subgradient, hydro-first"),
        (["solve", TINY, "-o", "--quiet"], "--output"),
        (["solve", "absent.json"], "absent.json"),
        (["solve", TINY, "-o", "out.JSON"], "--output writes a .h5 file, not a .json file"),
        (["solve", TINY, "--schedule", "out.hdf5"], "--schedule writes a .json file"),
        (["sweep", TINY, "-o", "out.csv"], "--output writes a .h5 file"),
        (["report", "one.h5", "-o", "other.h5"], "--output writes a .html file"),
        (["solve", ROOT / "inputs/plans/year.toml"], "run it with penstock sweep --plan"),
        (["sweep", ROOT / "inputs/plans/year.toml", "-o", "s.h5"], "put --plan before it"),
        (["check", ROOT / "tests/io/schedule-v1.json", TINY], "a schedule, not a case"),
        (["generate"], "generate needs --output"),
    ],
)
def test_bad_usage_exits_2_and_says_why(arguments, message, tmp_path):
    done = run(*arguments, code=2, cwd=tmp_path)
    assert message in done.stderr
    assert done.stdout == ""


@pytest.mark.parametrize(
    ("name", "options"),
    [("week", []), ("river", ["--reservoirs", 4, "--storage", 1, "--ties", 1])],
)
def test_bundled_cases_are_what_the_generator_makes(name, options, tmp_path):
    run("generate", *options, "-o", tmp_path / "made.json")
    assert load(tmp_path / "made.json") == load(ROOT / f"inputs/{name}.json")


def test_conversion_through_hdf5_loses_nothing(tmp_path):
    case = load(ROOT / "inputs/river.json")
    units = case["thermal_generators"]
    units["Åsele/Ōhau 2"] = units.pop("steam_1")
    original = save(tmp_path / "case.json", case)
    run("convert", original, tmp_path / "direct.json")
    run("convert", original, tmp_path / "case.H5")
    run("convert", tmp_path / "case.H5", tmp_path / "back.json")
    assert (tmp_path / "back.json").read_text() == (tmp_path / "direct.json").read_text()
    assert load(tmp_path / "back.json") == case


def test_check_accepts_a_true_schedule(tmp_path):
    assert "70 thermal units" in run("check", WEEK).stdout
    done = run("check", TINY, save(tmp_path / "s.json", TINY_OPTIMUM))
    assert "costs 13,200.00" in done.stdout


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cost": 13100}, "stated cost"),
        ({"lower_bound": 13300}, "stated lower bound"),
        ({"hydro": {"lake": {"power": [0, 20, 45, 0]}}}, "lake"),
    ],
)
def test_check_names_a_schedules_fault(change, message, tmp_path):
    schedule = save(tmp_path / "s.json", TINY_OPTIMUM | change)
    assert message in run("check", TINY, schedule, code=2).stderr


def test_check_explains_an_infeasible_case(tmp_path):
    case = save(tmp_path / "c.json", load(TINY) | {"demand": [100, 180, 999, 140]})
    assert "hour 3" in run("check", case, code=3).stderr
