"""Scenarios open in xarray with a dimension of their own."""

import json

import numpy as np
import xarray


def test_a_case_holds_what_differs_by_scenario(penstock, tmp_path):
    flags = ["--units", 5, "--wind", 2, "--scenarios", 3, "--hours", 2, "--step-minutes", 30]
    for name in ("case.json", "case.h5"):
        penstock("generate", *flags, "-o", tmp_path / name)
    stated = json.loads((tmp_path / "case.json").read_text())["scenarios"]["scenario_2"]
    with xarray.open_datatree(tmp_path / "case.h5", engine="h5netcdf") as case:
        assert set(case["scenario"].children) == {"renewable"}
        wind = case["scenario/renewable"].power_output_maximum
        assert wind.dims == ("scenario", "unit", "hour")
        chosen = wind.sel(scenario="scenario_2", unit="wind_2")
        assert list(chosen) == stated["renewable_generators"]["wind_2"]["power_output_maximum"]
        assert chosen.time[1] == np.datetime64("2024-01-01T00:30")
