"""A MATPOWER file as a case, and PSS/E files as grids."""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.fixture
def edited(tmp_path):
    def write(name, old, new):
        text = (HERE / name).read_text()
        assert old in text
        (tmp_path / name).write_text(text.replace(old, new))
        return tmp_path / name

    return write


@pytest.fixture
def fleet(tmp_path):
    wind = {"wind": {"bus": 1, "power_output_maximum": 500}}
    case = {"time_periods": 1, "demand": [200], "thermal_generators": {}}
    (tmp_path / "fleet.json").write_text(json.dumps(case | {"renewable_generators": wind}))
    return tmp_path / "fleet.json"


def test_a_matpower_file_alone_is_its_optimal_power_flow(cost_and_notes, edited):
    # The line lets 90 MW through. The load that bids 80 is served at 50.
    assert cost_and_notes(HERE / "case.m")[0] == pytest.approx(905 + 3600 - 800, abs=0.02)
    low = edited("case.m", "\t140\t", "\t40\t")
    assert cost_and_notes(low)[0] == pytest.approx(405 + 1100 - 800, abs=0.02)
    cost, notes = cost_and_notes(edited("case.m", "3\t0\t10\t5", "3\t0.01\t10\t5"))
    error = float(notes.split("off by at most ")[1].split()[0])
    assert 3705 + 81 - 0.02 <= cost <= 3705 + 81 + error + 0.02


@pytest.mark.parametrize("shape", ["demand\n1,150\n2,60", "load (%)\n1,100\n2,40"])
def test_with_a_load_shape_its_generators_may_stop(shape, cost_and_notes, tmp_path):
    (tmp_path / "shape.csv").write_text(f"hour,{shape}\n")
    cost, _ = cost_and_notes(HERE / "case.m", "--series", tmp_path / "shape.csv")
    assert cost == pytest.approx(3705 + (705 + 7 - 800), abs=0.02)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mpc.gencost", "mpc.other", "needs mpc.gen, and a row of mpc.gencost"),
        ("3\t0\t10\t5\t0", "4\t1\t0\t10\t5", "line 23: gencost is a polynomial above"),
        ("7\t2\t0", "7\t3\t0", "line 24: gencost has an NCOST of 3"),
        ("300\t20", "10\t20", "line 13: generator 2 must have a finite Pmin and Pmax"),
    ],
)
def test_a_faulty_generator_is_refused_by_its_line(old, new, message, edited, penstock):
    assert message in penstock("check", edited("case.m", old, new), exit_code=2).stderr


def lines_of(case):
    return {
        name: (line["from"], line["to"], round(1 / line["susceptance"], 9), line.get("limit"))
        for name, line in case["lines"].items()
    }


def test_a_raw_file_of_version_33_is_a_grid(converted, fleet):
    case = converted(fleet, "--grid", HERE / "v33.raw")
    loads = {name: bus.get("demand") for name, bus in case["buses"].items() if bus.get("demand")}
    assert loads == {"3": [120], "4": [80]}
    assert lines_of(case) == {
        "1-2-1": ("1", "2", 0.1, 50),
        "2-3-1": ("2", "3", 0.2, 40),
        "1-3-A": ("1", "3", 0.5, None),
        "3-4-1": ("3", "4", 0.25, 80),
        "2-4-5-1 winding 1": ("2", "2-4-5-1", 0.1, 30),
        "2-4-5-1 winding 2": ("4", "2-4-5-1", 0.2, 20),
        "2-4-5-1 winding 3": ("5", "2-4-5-1", 0.5, 10),
    }
    assert [line.get("emergency_limit") for line in case["lines"].values()][:4] == [
        70,
        40,
        None,
        90,
    ]
    assert case["links"] == {
        "CLASSIC": {"from": "1", "to": "4", "maximum": 25, "reverse_maximum": 0},
        "LIGHT": {"from": "2", "to": "3", "maximum": 12, "reverse_maximum": 12},
    }


@pytest.mark.parametrize("version", ["34", "35"])
def test_so_is_one_of_a_later_version(version, converted, fleet, edited):
    case = converted(fleet, "--grid", edited("v35.raw", ", 35,", f", {version},"))
    assert [bus.get("demand") for bus in case["buses"].values()][1:] == [[50], [150]]
    assert lines_of(case) == {
        "1-2-1": ("1", "2", 0.1, 50),
        "1-2-@1": ("1", "2", 0.0001, 900),
        "2-3-1": ("2", "3", 0.025, 80),
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (", 33,", ", 30,", "is a PSS/E file of version 30, but Penstock reads versions 33 to 35"),
        ("2.0E-1", "fifth", 'line 21: X is "fifth", but must be a number'),
        ("2.0E-1", "0", "line 21: branch 2-3-1 has no reactance"),
        ("2, -3,", "2, 9,", "line 21: there is no bus 9"),
        ("287.5, 0.0, 0.0", "287.5, 0.0, 4.0", "does not model phase shifts (line 28)"),
        ("Q\n", "0\n'GRID',3,3,2,1\n0\n", "does not model multi-terminal DC lines"),
    ],
)
def test_a_faulty_raw_file_is_refused_by_its_line(old, new, message, edited, fleet, penstock):
    grid = edited("v33.raw", old, new)
    assert message in penstock("check", fleet, "--grid", grid, exit_code=2).stderr


def test_a_raw_file_that_is_cut_short_or_alone_is_refused(fleet, penstock, tmp_path):
    (tmp_path / "cut.raw").write_text((HERE / "v33.raw").read_text().split("1 3 'A '")[0])
    cut = penstock("check", fleet, "--grid", tmp_path / "cut.raw", exit_code=2)
    assert "the file ends within the branch data" in cut.stderr
    assert "name it after --grid" in penstock("check", HERE / "v33.raw", exit_code=2).stderr


@pytest.mark.parametrize(
    ("name", "content", "called"),
    [
        ("net.json", b'{"_class": "pandapowerNet", "_object": {}}', "a pandapower network"),
        ("net.json", b'{"elements": {}, "system": {}}', "an Egret or Prescient model"),
        ("model.xml", b'<?xml version="1.0"?>\n<MasterDataSet>', "a PLEXOS model"),
        ("EQ.xml", b'<rdf:RDF xmlns:cim="http://iec.ch/TC57/">', "a CIM or CGMES model"),
        ("case9.mat", b"MATLAB 5.0 MAT-file, Platform\0\1", "a MATLAB .mat file"),
        ("data", b"SQLite format 3\0\x10", "an SQLite database"),
        ("grid.epc", b"title\nsomewhere\n", "a PSLF case"),
        ("grid.sav", b"FuP_pHySPCD%\0\0", "a saved case of PSS/E"),
        ("uc.txt", b"NAME uc\nROWS\n N cost\n", "a model in MPS format"),
    ],
)
def test_a_format_that_is_not_read_is_named(name, content, called, penstock, tmp_path):
    (tmp_path / name).write_bytes(content)
    assert f"{name}: is {called}" in penstock("check", tmp_path / name, exit_code=2).stderr
