"""The benchmark's own arithmetic and judgements, and its race with a real HiGHS."""

import json
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts"))

from bench import compare, highs, parallel
from bench.cases import BUNDLED, FAMILY_PATTERNS, GENERATED, Case, family_of, reference_cases
from bench.highs import PeerRun
from bench.penstock import Run, Usage, judge
from bench.targets import TARGETS, Outcome, highs_limit, quality_verdict, speed_verdict


def outcome(cost, bound, peer=None, fault=""):
    return Outcome(
        Case("utility", Path("week.json"), 1000), Run(1, 9, "", cost, bound, fault), peer
    )


@pytest.mark.parametrize(
    ("family", "results", "verdict"),
    [
        ("utility", [(1000, 999.8), (1000, 999.9)], "aim met"),
        ("utility", [(1000, 999.1), (1000, 1000)], "must met"),
        ("utility", [(1000, 998.9), (1000, 1000)], "missed"),
        ("rts-week", [(1001, 990), (998, 990)], "must met"),
        ("rts-week", [(1002, 990), (999, 990)], "missed"),
        ("rts_gmlc", [(1006, 990), (990, 990), (990, 990)], "missed"),
        ("small", [(1000, 990), (None, None)], "missed"),
        ("small", [(1000, 990, None, "rejected")], "wrong answer"),
    ],
)
def test_quality_verdict(family, results, verdict):
    assert quality_verdict([outcome(*result) for result in results], TARGETS[family]) == verdict


@pytest.mark.parametrize(
    ("peers", "verdict"),
    [
        ([(1000, False), (2000, True)], "aim met"),
        ([(100, False), (2000, True)], "must met"),
        ([(99, False), (2000, True)], "undecided"),
        ([(99, True), (2000, True)], "missed"),
    ],
)
def test_speed_verdict(peers, verdict):
    outcomes = [outcome(1000, 1000, PeerRun(seconds, reached=done)) for seconds, done in peers]
    assert speed_verdict(outcomes, TARGETS["utility"]) == verdict


def test_a_peer_at_its_limit_needs_more_than_that():
    row = compare.case_row(outcome(1000, 1000, PeerRun(150)))
    assert (row["HiGHS time, s"], row["Sooner"]) == ("more than 150", "more than 150×")


def test_the_shortest_limit_counts():
    assert highs_limit(["aim", "900"], TARGETS["ferc"], 2) == 600
    assert highs_limit(["must", "7x", "15"], TARGETS["ferc"], 2) == 14
    assert highs_limit(["must"], TARGETS["small"], 2) is None


def test_highs_gets_the_easier_of_its_two_targets():
    assert highs.target_cost(1005, 999) == 1005
    assert highs.target_cost(999.5, 999) == pytest.approx(1000)
    assert highs.target_cost(-5000.5, -5001, -6000) == pytest.approx(-5000)


def test_gap_and_excess_are_shares_of_the_operating_cost():
    result = Outcome(
        Case("brazil", Path("day.json"), -9000), Run(1, 9, "", -8990, -9010, "", -9990)
    )
    assert result.ours.gap == pytest.approx(20 / 1000)
    assert result.excess == pytest.approx(10 / 990)


def test_every_family_has_a_target_and_grids_are_told_by_size():
    assert {*FAMILY_PATTERNS, *GENERATED} == set(TARGETS)
    names = ("case89pegase", "case3375wp", "case6515rte")
    families = [family_of(f"extended/data/matpower/{name}_2017-02-01.json.gz") for name in names]
    assert families == ["matpower-small", "matpower", "matpower-large"]


def test_projection_follows_amdahl_and_pays_for_bytes():
    def projected(size, iterations):
        pair = parallel.Layout(None, 0, 0, 0, 0, size, iterations, None)
        return parallel.projected_speed_up(10, 0.2, pair, 16)

    assert projected(0, 0) == pytest.approx(4)
    assert projected(1e6, 500) == pytest.approx(10 / (2.5 + 7.5 + 0.04))


def test_a_schedule_that_breaks_a_rule_is_a_fault(tmp_path):
    case = next(case for case in reference_cases(tmp_path) if case.name == "small-22")
    data = json.loads(case.path.read_text())
    idle = {"on": [0] * data["time_periods"], "power": [0] * data["time_periods"]}
    groups = ("thermal", "hydro", "renewable")
    schedule = {g: dict.fromkeys(data.get(f"{g}_generators", {}), idle) for g in groups}
    (tmp_path / "s.json").write_text(json.dumps(schedule | {"cost": 0, "lower_bound": 0}))
    assert judge(case, Usage(1, 1, 0, ""), tmp_path / "s.json").fault.startswith("rejected: step")


def test_highs_is_stopped_at_its_target_or_its_limit():
    case, optimum = BUNDLED / "small" / "small-1.json", 107388.8448
    early = highs.solve(case, 2 * optimum, 600)
    assert early.reached
    assert early.bound < optimum <= early.cost <= 2 * optimum
    cut = highs.solve(case, optimum, 0.001)
    assert not cut.reached
    assert not cut.fault


def test_highs_reaches_its_target_only_within_the_limits_of_lines(tmp_path):
    case = next(case for case in reference_cases(tmp_path) if case.name == "small-grid-2")
    run = highs.solve(case.path, case.best_cost * 1.001, 600)
    assert run.reached
    assert case.best_cost * (1 - 1e-6) <= run.cost <= case.best_cost * 1.002
