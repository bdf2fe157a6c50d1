"""What each family of cases must reach and aims for, and the verdict on a set of results."""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import fmean

from bench.cases import Case
from bench.highs import PeerRun
from bench.penstock import REFERENCE_TOLERANCE, Run


@dataclass(frozen=True)
class Outcome:
    case: Case
    ours: Run
    peer: PeerRun | None = None

    @property
    def excess(self) -> float | None:
        """Our cost over the best known one, as a fraction of that."""
        if self.ours.cost is None or self.case.best_cost is None:
            return None
        return (self.ours.cost - self.case.best_cost) / abs(self.case.best_cost)

    @property
    def ratio(self) -> float | None:
        """HiGHS's time over ours; only a lower bound unless HiGHS reached its target."""
        return self.peer.seconds / self.ours.seconds if self.peer else None

    @property
    def fault(self) -> str:
        return self.ours.fault or (self.peer.fault if self.peer else "")


@dataclass(frozen=True)
class Quality:
    """Proven gaps, and costs over the best known: as measured, or as limits."""

    mean_gap: float = math.inf
    worst_gap: float = math.inf
    mean_excess: float = math.inf
    worst_excess: float = math.inf

    def within(self, limits: Quality) -> bool:
        return (
            self.mean_gap <= limits.mean_gap
            and self.worst_gap <= limits.worst_gap
            and self.mean_excess <= limits.mean_excess + REFERENCE_TOLERANCE
            and self.worst_excess <= limits.worst_excess + REFERENCE_TOLERANCE
        )


@dataclass(frozen=True)
class Target:
    must: Quality
    aim: Quality | None = None
    must_ratio: float | None = None
    aim_ratio: float | None = None
    most_mb: float | None = None


TARGETS = {
    "utility": Target(Quality(worst_gap=1e-3), Quality(worst_gap=3e-4), 100, 1000),
    "generated": Target(Quality(mean_gap=1e-3, worst_gap=2e-3), Quality(worst_gap=3e-4), 100, 1000),
    "river": Target(Quality(worst_gap=1e-3), None, 20, 100),
    "ca": Target(Quality(worst_gap=1e-3), Quality(worst_gap=3e-4), 100, 500),
    "ferc": Target(Quality(worst_gap=1e-3), Quality(worst_gap=2e-4), 50, 300, most_mb=300),
    "rts-week": Target(Quality(mean_excess=0), Quality(worst_gap=3e-3), 20, 100),
    "rts_gmlc": Target(
        Quality(mean_excess=2e-3, worst_excess=5e-3), Quality(worst_excess=0), 10, 50
    ),
    "small": Target(Quality(mean_excess=2e-3), Quality(worst_excess=0)),
    "small-river": Target(Quality(mean_excess=2e-3)),
    "edge": Target(Quality(worst_excess=0)),
}


def measured_quality(outcomes: list[Outcome]) -> Quality:
    """Over the cases that got a schedule; infinite where there is nothing to measure."""
    gaps = [o.ours.gap for o in outcomes if o.ours.gap is not None] or [math.inf]
    excesses = [o.excess for o in outcomes if o.excess is not None] or [math.inf]
    return Quality(fmean(gaps), max(gaps), fmean(excesses), max(excesses))


def quality_verdict(outcomes: list[Outcome], target: Target) -> str:
    if any(o.ours.fault for o in outcomes):
        return "wrong answer"
    feasible = [o for o in outcomes if not o.case.infeasible]
    if not feasible:
        return "not measured"
    quality = measured_quality(feasible)
    if any(o.ours.cost is None for o in feasible) or not quality.within(target.must):
        return "missed"
    return "aim met" if target.aim and quality.within(target.aim) else "must met"


def speed_verdict(outcomes: list[Outcome], target: Target) -> str:
    """Every case of the family has to reach the ratio."""
    ratios = [(o.ratio, o.peer.reached) for o in outcomes if o.peer and o.ratio is not None]
    if not ratios or target.must_ratio is None:
        return "not measured"
    unsolved = any(o.ours.cost is None and not o.case.infeasible for o in outcomes)
    if unsolved or any(reached and ratio < target.must_ratio for ratio, reached in ratios):
        return "missed"
    least = min(ratio for ratio, _ in ratios)
    if least < target.must_ratio or any(o.fault for o in outcomes):
        return "undecided"
    return "aim met" if target.aim_ratio and least >= target.aim_ratio else "must met"


def highs_limit(limits: list[str], target: Target, our_seconds: float) -> float | None:
    """The shortest of limits such as "150", "100x", "must" and "aim"; None if none applies."""
    named = {"must": target.must_ratio, "aim": target.aim_ratio}
    seconds = []
    for limit in limits:
        if limit in named:
            if ratio := named[limit]:
                seconds.append(ratio * our_seconds)
        elif limit.endswith("x"):
            seconds.append(float(limit[:-1]) * our_seconds)
        else:
            seconds.append(float(limit))
    return min(seconds, default=None)
