"""Hydro systems on several layouts."""

import pytest
from program import checked_schedule, run

BASIN = ["--units", 12, "--hours", 24, "--reservoirs", 64, "--heads", "--pumps", 2, "--cuts", 5]


@pytest.mark.parametrize("more", [["--rivers", 1], ["--constraints", 2], ["--scenarios", 2]])
def test_a_large_basin_gives_the_same_digits_on_any_layout(more, tmp_path):
    case, path = tmp_path / "case.json", tmp_path / "schedule.json"
    run("generate", *BASIN, *more, "-o", case)

    def answer(ranks, threads):
        flags = ["--gap", 0.005, "--threads", threads]
        run("solve", case, "-q", "--schedule", path, *flags, ranks=ranks)
        return {k: v for k, v in checked_schedule(case, path).items() if "seconds" not in k}

    alone = answer(0, 1)
    assert alone["status"] == "gap_reached"
    assert answer(3, 2) == alone
