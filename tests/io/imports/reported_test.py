"""Ordinary inputs that once gave a wrong answer in silence, or were refused."""

import json
import shutil

import pytest

# The words of the command, in the input's folder, and the cost.
RIGHT = [
    ("outages-one-rating", "network.nc --all-outages", 3500),
    ("outages-one-rating", "case.json --all-outages", 3500),
    ("bus-numbers", "case.json --grid grid.m", 3900),
    ("bus-table", "case.json", 4400),
    ("more-in-m-file", "case.json --grid grid.m", 5500),
    ("dc-line", "case.json --grid losses.m", 3750),
    ("dc-line", "swapped.json --grid least.m", 3100),
    ("pypsa", "triangle-n-1.nc --all-outages", 15500),
    ("pypsa", "mixed-bus-carriers.nc", 13250),
    ("pypsa", "blank-bus-carriers.nc", 2000),
    ("pypsa", "transformer-not-ac.nc", 11750),
    ("pypsa", "v1.0-first-ramp.nc", 4400),
    ("pypsa", "v0.35-static-p_set.nc", 4400),
    ("pypsa", "unbuilt-line.nc", 13250),
    ("pypsa", "committable-lost-load.nc", 4400),
    ("pypsa", "rounded-capacity.nc", 4400),
    ("pypsa", "day-first-dates", 3832.43),
]

# The note that a released rule gets, and a change to one file after which the rule is harmless.
NOTED = {
    "outages-one-rating/case.json": (
        'line "north" has a limit but no emergency_limit',
        ("case.json", '"limit": 100', '"limit": 100, "emergency_limit": 120'),
    ),
    "line-out/case.json": (
        'line "direct" has a limit of 0 in step 2',
        ("lines.csv", "first,1,2,0.1,200\n", ""),
    ),
    "two-way-link/case.json": (
        'link "tie" has an efficiency of 0.9 and may flow in reverse',
        ("case.json", '"reverse_maximum": 200', '"reverse_maximum": 0'),
    ),
    "probabilities/case.json": ("add up to 0.7, not 1", ("weights.csv", "0.1", "0.4")),
    "part-step-delay/case.json": (
        'reservoir "upper" has a delay of 1.5 hours, which is rounded to whole steps: 2 hours',
        ("case.json", '"time_periods": 4', '"time_periods": 4, "step_minutes": 30'),
    ),
    "reserve-not-backed/case.json": (
        'reservoir "lake" may hold 40 MW of reserve in step 1, with water for at most 0 MW',
        ("case.json", '"volume_t0": 0', '"volume_t0": 60'),
    ),
    "reserve-not-backed/battery_5.json": (
        'storage unit "battery" may hold 40 MW of reserve with 5 MWh',
        ("battery_5.json", '"energy_maximum": 5', '"energy_maximum": 50'),
    ),
}


@pytest.fixture
def copy_of(bundled, tmp_path, monkeypatch):
    """Goes into a copy of a folder, with texts replaced in its files."""

    def enter(name, *changes):
        folder = shutil.copytree(bundled / "reported" / name, tmp_path / name, dirs_exist_ok=True)
        for file, old, new in changes:
            text = (folder / file).read_text()
            assert old in text
            (folder / file).write_text(text.replace(old, new))
        monkeypatch.chdir(folder)

    return enter


@pytest.mark.parametrize(("folder", "words", "cost"), RIGHT)
def test_the_cost_is_right(folder, words, cost, copy_of, cost_and_notes):
    copy_of(folder)
    assert cost_and_notes(*words.split())[0] == pytest.approx(cost, abs=0.02)


@pytest.mark.parametrize("path", NOTED)
def test_a_rule_that_surprises_gets_a_note_unless_it_is_harmless(path, copy_of, penstock):
    folder, name = path.split("/")
    note, remedy = NOTED[path]
    copy_of(folder)
    assert f"note: {name}: " in (notes := penstock("check", name).stderr) and note in notes
    copy_of(folder, remedy)
    assert f"note: {name}: " not in penstock("check", name).stderr


@pytest.mark.parametrize(
    ("weights", "note"),
    [
        ("probability\nlow,60\nhigh,10", "add up to 70"),
        ("probability\nlow,60\nhigh,40", None),
        ("weight\nlow,6\nhigh,1", None),
    ],
)
def test_only_probabilities_need_add_up(weights, note, copy_of, penstock):
    copy_of("probabilities", ("weights.csv", "probability\nlow,0.6\nhigh,0.1", weights))
    notes = penstock("check", "case.json").stderr
    assert note in notes if note else "add up" not in notes


def test_what_a_matpower_file_holds_beside_its_grid_is_named(copy_of, cost_and_notes):
    switch = "mpc = toggle_iflims(mpc, 'on');"
    copy_of("more-in-m-file", ("grid.m", switch, "mpc.reserves.req = 20;"))
    cost, notes = cost_and_notes("case.json", "--grid", "grid.m")
    assert cost == pytest.approx(3900, abs=0.02)
    assert "left out: interface limits" in notes and "left out: reserves (line 16)" in notes


def test_an_interface_counts_the_load_that_is_shed(copy_of, cost_and_notes):
    copy_of("more-in-m-file", ("case.json", '"demand"', '"unserved_price": 30, "demand"'))
    cost, _ = cost_and_notes("case.json", "--grid", "grid.m")
    assert cost == pytest.approx(50 * 10 + 100 * 30, abs=0.02)


def test_unit_commitment_jl_has_interfaces_with_penalties(tmp_path, cost_and_notes):
    def unit(bus, price):
        return {
            "Bus": bus,
            "Type": "Profiled",
            "Cost ($/MW)": price,
            "Maximum power (MW)": 200,
        }

    def line(source, target):
        return {"Source bus": source, "Target bus": target, "Susceptance (p.u.)": 10}

    interface = {"Branches": {"ab": 1, "ca": -1}, "Net flow upper limit (MW)": [30, 60]}
    instance = {
        "Parameters": {"Version": "0.5", "Time horizon (h)": 2},
        "Buses": {"a": {"Load (MW)": 5}, "b": {"Load (MW)": 0}, "c": {"Load (MW)": 100}},
        "Generators": {"cheap": unit("a", 10), "dear": unit("c", 50)},
        "Branches": {"ab": line("a", "b"), "bc": line("b", "c"), "ca": line("c", "a")},
        "Interfaces": {"out of a": interface},
    }
    for penalty, cost in [(5000, 100 * 10 + 110 * 50), (15, 210 * 10 + 110 * 15)]:
        interface["Flow limit penalty ($/MW)"] = penalty
        (tmp_path / "uc.json").write_text(json.dumps(instance))
        assert cost_and_notes(tmp_path / "uc.json")[0] == pytest.approx(cost, abs=0.02)
