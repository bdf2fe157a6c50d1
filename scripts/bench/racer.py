"""The peer, run until it has a schedule that costs no more than a target.

usage: python -m bench.racer CASE.json TARGET SECONDS

It prints a line of JSON whenever HiGHS starts, stops or improves, so that its parent can end it
once its time inside HiGHS is up.
"""

from __future__ import annotations

import json
import math
import os
import sys
import time
from collections.abc import Sequence

import highspy
from milp_peer import Peer
from ucmodel import Json, load

HIGHS_DEFAULT_GAP = 1e-4


class Racer(Peer):
    def __init__(self, case: Json, target: float, time_limit: float) -> None:
        super().__init__(case, time_limit)
        self.target = target
        self.began = self.checking = 0.0

    def tell(self, seconds: float, running: bool, reached: bool = False) -> None:
        values = {"cost": self.cost, "bound": self.bound}
        known = {key: value for key, value in values.items() if math.isfinite(value)}
        news = known | {"seconds": seconds, "running": running, "reached": reached}
        print(json.dumps(news), flush=True)
        if reached:
            os._exit(0)  # HiGHS would look at a request to stop only much later

    def solver(self) -> highspy.Highs:
        highs = super().solver()
        highs.cbMipImprovingSolution.subscribe(self.look_at)
        return highs

    def look_at(self, event: highspy.HighsCallbackEvent) -> None:
        """The search for broken line limits is Python's work, and so is off the clock."""
        now, found = time.perf_counter(), event.data_out
        seconds, cost = (
            self.seconds + now - self.began - self.checking,
            found.objective_function_value,
        )
        self.bound = max(self.bound, found.mip_dual_bound)
        self.tell(seconds, running=False)
        if not self.has_lines or cost <= self.target:
            self.keep(seconds, cost, list(found.mip_solution))
        self.checking += time.perf_counter() - now
        self.tell(seconds, running=True)

    def run(self, highs: highspy.Highs, limited: bool = True) -> bool:
        self.tell(self.seconds, running=True)
        self.began, self.checking = time.perf_counter(), 0.0
        finished = super().run(highs, limited)
        self.seconds -= self.checking
        self.tell(self.seconds, running=False)
        return finished

    def keep(self, seconds: float, cost: float, values: Sequence[float]) -> bool:
        kept = super().keep(seconds, cost, values)
        if self.cost <= self.target:
            self.tell(seconds, running=False, reached=True)
        return kept

    def race(self) -> None:
        # The whole cost's gap says little where most of it is a future cost.
        has_future = any(part.case.get("future_cost") for part in self.scenarios.values())
        gap = 0.0 if has_future else HIGHS_DEFAULT_GAP
        self.solve(gap)
        # Having closed its gap, it would go no further, even if the target is a little lower.
        closed = self.best is not None and (self.is_within(gap) or self.status == "Optimal")
        self.tell(self.seconds, running=False, reached=closed and self.seconds < self.time_limit)


if __name__ == "__main__":
    Racer(load(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3])).race()
