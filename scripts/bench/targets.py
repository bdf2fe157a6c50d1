"""What each family of cases must reach and aims for, and the verdict on a set of results."""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import fmean

from bench.cases import REFERENCE_TOLERANCE, Case
from bench.highs import PeerRun
from bench.penstock import Run


@dataclass(frozen=True)
class Outcome:
    case: Case
    ours: Run
    peer: PeerRun | None = None

    @property
    def excess(self) -> float | None:
        """Our cost over the best known one, as a fraction of that without our future cost."""
        if self.ours.cost is None or self.case.best_cost is None:
            return None
        operating = abs(self.case.best_cost - self.ours.future_cost) or 1.0
        return (self.ours.cost - self.case.best_cost) / operating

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
    most_seconds: float | None = None
    aim_seconds: float | None = None
    # Of two threads or ranks over one: of the solve, or of the whole process.
    must_speed_up: float = 1.5
    aim_speed_up: float = 1.8
    whole_process: bool = False


OPTIMUM = Quality(worst_excess=0)
SMALL = Target(Quality(mean_excess=1e-3, worst_excess=1e-2), OPTIMUM)
SMALL_WATER = Target(Quality(mean_excess=2e-3, worst_excess=1e-2), OPTIMUM)
MARKETS = Quality(worst_gap=5e-3, worst_excess=2e-3)
RTS_GRID = Target(Quality(worst_gap=1e-2, worst_excess=2e-3), Quality(worst_gap=2e-3), 30, 100)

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
    "edge": Target(OPTIMUM),
    "hard": Target(SMALL_WATER.must, Quality(worst_gap=1e-2, worst_excess=0), most_seconds=10),
    "rts-markets": Target(MARKETS, Quality(worst_gap=2e-3), 30, 100),
    "rts-quarter": Target(MARKETS, Quality(worst_gap=1e-3), 50, 300),
    "small-markets": SMALL,
    "small-steps": SMALL,
    "matpower-small": Target(Quality(worst_gap=3e-3), Quality(worst_gap=5e-4)),
    "matpower": Target(Quality(mean_gap=1e-3, worst_gap=3e-3), Quality(worst_gap=5e-4), 50, 300),
    "matpower-large": Target(
        Quality(worst_gap=3e-3),
        Quality(worst_gap=1e-3),
        most_mb=2000,
        most_seconds=120,
        aim_seconds=20,
        must_speed_up=1.6,
    ),
    "rts-grid": RTS_GRID,
    "rts-full": RTS_GRID,
    "small-grid": SMALL,
    "wecc-small": Target(Quality(worst_gap=1e-3), Quality(worst_gap=3e-4)),
    "wecc": Target(Quality(worst_gap=1e-3), Quality(worst_gap=3e-4), 50, 300),
    "rts-wind": Target(
        RTS_GRID.must,
        Quality(worst_gap=3e-3),
        50,
        300,
        must_speed_up=1.75,
        aim_speed_up=1.9,
        whole_process=True,
    ),
    "small-scenarios": SMALL,
    "generated-large": Target(
        Quality(worst_gap=2e-3), must_speed_up=1.7, aim_speed_up=1.9, whole_process=True
    ),
    "brazil": Target(Quality(worst_gap=1e-3), Quality(worst_gap=2e-4), 20, 100),
    "generated-hydro": Target(Quality(worst_gap=2e-3), Quality(worst_gap=5e-4), 20, 100),
    "small-water": SMALL_WATER,
    "small-all": SMALL_WATER,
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
    if any(o.ours.cost is None for o in feasible):
        return "missed"
    if not quality.within(target.must):
        lacks_references = all(o.excess is None for o in feasible)
        gaps = Quality(target.must.mean_gap, target.must.worst_gap)
        return "undecided" if lacks_references and quality.within(gaps) else "missed"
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


def time_verdict(seconds: float, target: Target) -> str:
    if target.most_seconds is None:
        return ""
    if seconds > target.most_seconds:
        return " (missed)"
    return " (aim met)" if target.aim_seconds and seconds <= target.aim_seconds else " (must met)"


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
