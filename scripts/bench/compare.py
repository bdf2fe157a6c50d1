"""Penstock against the reference costs and, if limits are given for it, against HiGHS."""

from __future__ import annotations

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean

from bench import highs
from bench.cases import Case
from bench.markdown import Row, figure, met, money, percent, table
from bench.penstock import Penstock
from bench.targets import (
    TARGETS,
    Outcome,
    highs_limit,
    measured_quality,
    quality_verdict,
    speed_verdict,
    time_verdict,
)


def progress(outcome: Outcome) -> Outcome:
    cells = (f"{key}: {text}" for key, text in case_row(outcome).items() if text)
    print("; ".join(cells), file=sys.stderr, flush=True)
    return outcome


def run(
    penstock: Penstock, cases: list[Case], highs_limits: list[str], jobs: int = 1
) -> list[Outcome]:
    """Penstock's runs all end before HiGHS's begin, and both run `jobs` at a time."""

    def solve(case: Case) -> Outcome:
        return progress(Outcome(case, penstock.solve(case)))

    def add_peer(outcome: Outcome) -> Outcome:
        ours = outcome.ours
        limit = highs_limit(highs_limits, TARGETS[outcome.case.family], ours.seconds)
        if limit is None or ours.cost is None or ours.bound is None or ours.fault:
            return outcome
        target = highs.target_cost(ours.cost, ours.bound, ours.future_cost)
        with tempfile.TemporaryDirectory() as scratch:
            peer = highs.solve(penstock.as_native(outcome.case, Path(scratch)).path, target, limit)
        return progress(replace(outcome, peer=peer))

    with ThreadPoolExecutor(jobs) as pool:
        return list(pool.map(add_peer, list(pool.map(solve, cases))))


def more_than(value: float | None, exact: bool, unit: str = "") -> str:
    return ("" if exact else "more than ") + figure(value) + unit


def case_row(outcome: Outcome) -> Row:
    ours, peer = outcome.ours, outcome.peer
    row = {
        "Family": outcome.case.family,
        "Case": outcome.case.name,
        "Time, s": figure(ours.seconds),
        "Memory, MB": figure(ours.peak_mb),
        "Cost, $": money(ours.cost) or ours.status,
        "Bound, $": money(ours.bound),
        "Gap": percent(ours.gap),
        "Over best known": percent(outcome.excess, "+"),
        "Check": outcome.fault or ("passed" if ours.cost is not None else ""),
    }
    if peer:
        row |= {
            "HiGHS time, s": more_than(peer.seconds, peer.reached),
            "HiGHS memory, MB": figure(peer.peak_mb),
            "HiGHS cost, $": money(peer.cost) or "none",
            "HiGHS bound, $": money(peer.bound) or "none",
            "Sooner": more_than(outcome.ratio, peer.reached, "×"),
        }
    return row


def speed_cells(family: str, outcomes: list[Outcome]) -> Row:
    ratios = [(o.ratio, o.peer.reached) for o in outcomes if o.peer and o.ratio is not None]
    if not ratios:
        return {}
    target = TARGETS[family]
    mean = geometric_mean(ratio for ratio, _ in ratios)
    wanted = [f"{figure(ratio)}×" for ratio in (target.must_ratio, target.aim_ratio) if ratio]
    return {
        "Sooner, least": more_than(*min(ratios), "×"),
        "Sooner, geometric mean": more_than(mean, all(exact for _, exact in ratios), "×"),
        "Must / aim": " / ".join(wanted),
        "Speed": speed_verdict(outcomes, target),
    }


def family_row(family: str, outcomes: list[Outcome]) -> Row:
    target, quality = TARGETS[family], measured_quality(outcomes)
    solved = sum(o.ours.cost is not None for o in outcomes)
    peak_mb = max(o.ours.peak_mb for o in outcomes)
    memory_verdict = f" ({met(peak_mb < target.most_mb)})" if target.most_mb else ""
    seconds = max(o.ours.seconds for o in outcomes)
    return {
        "Family": family,
        "Schedules": f"{solved} of {sum(not o.case.infeasible for o in outcomes)}",
        "Longest time, s": figure(seconds) + time_verdict(seconds, target),
        "Most memory, MB": figure(peak_mb) + memory_verdict,
        "Gap, mean": percent(quality.mean_gap),
        "Gap, worst": percent(quality.worst_gap),
        "Over best known, mean": percent(quality.mean_excess, "+"),
        "Over best known, worst": percent(quality.worst_excess, "+"),
        "Quality": quality_verdict(outcomes, target),
    } | speed_cells(family, outcomes)


def report(outcomes: list[Outcome]) -> str:
    families: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        families.setdefault(outcome.case.family, []).append(outcome)
    cases = table([case_row(outcome) for outcome in outcomes])
    return cases + "\n" + table([family_row(*family) for family in families.items()])
