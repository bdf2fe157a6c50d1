"""NREL's published PLEXOS run of RTS-GMLC, which lies outside the repository."""

import os
import runpy
from pathlib import Path

import pytest
from study_tools import PROGRAM, ROOT, run

DATA = Path(os.environ.get("PENSTOCK_SHARED", ROOT.parent / "shared")) / "data" / "rts-gmlc"


@pytest.mark.skipif(not (DATA / "plexos").is_dir(), reason="RTS-GMLC's PLEXOS run is absent")
def test_its_schedule_passes_the_audit_and_a_daily_chain_is_no_dearer(tmp_path):
    script = runpy.run_path(str(ROOT / "scripts" / "compare_plexos.py"))
    found = script["compare"](PROGRAM, DATA, DATA / "plexos", tmp_path, gap=0.003)
    assert round(found.plexos.cost) == 27_012_409
    assert round(found.audited_cost) == 27_012_593
    run("check", DATA / "plexos" / "case.json.gz", tmp_path / "chain.json")

    theirs, ours = (script["figures"](found.case, one) for one in (found.plexos, found.penstock))
    assert 0.99 * theirs["cost, $"] < ours["cost, $"] < theirs["cost, $"]
    energies = [name for name in theirs if name.endswith(", MWh")]
    demand = sum(theirs[name] for name in energies)
    for name in energies:
        assert ours[name] == pytest.approx(theirs[name], abs=0.02 * demand), name
    assert ours["in the median hour"] == pytest.approx(theirs["in the median hour"], rel=0.1)
