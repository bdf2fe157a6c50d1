"""A thermal unit in the tight three-binary formulation."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from milp_program import Program, Terms, times
from ucmodel import Thermal, interpolate


@dataclass
class Commitment:
    on: list[int]
    start: list[int]
    stop: list[int]
    cost: Terms


def commit(model: Program, g: Thermal) -> Commitment:
    """On, start and stop columns, with minimum times and start-up costs (matched to stops)."""
    hours, cold = range(len(g.low)), g.startup[-1][1]
    can_stop = [g.power_before <= g.last_hour_cap(-1) + 1e-9]
    can_stop += [g.last_hour_cap(t) >= g.low[t] for t in hours]
    on = [model.var(0, 1, True) for _ in hours]
    start = [model.var(0, int(g.first_hour_cap(t) >= g.low[t]), True) for t in hours]
    stop = [model.var(0, int(can_stop[t]), True) for t in hours]
    cost = [(cold, s) for s in start] + [(g.shutdown_cost, s) for s in stop]
    held = (g.min_up if g.on_before else g.min_down) - g.hours_before
    for t in hours:
        before = (-1, on[t - 1]) if t else (-g.on_before, model.one)
        started: Terms = [(1, s) for s in start[max(0, t - g.min_up + 1) : t + 1]]
        stopped: Terms = [(1, s) for s in stop[max(0, t - g.min_down + 1) : t + 1]]
        model.row([(1, on[t]), before, (-1, start[t]), (1, stop[t])], "=", 0)
        model.row([*started, (-1, on[t])], "<=", 0)
        model.row([*stopped, (1, on[t])], "<=", 1)
        if t in g.must_run or (t < held and g.on_before):
            model.row([(1, on[t])], "=", 1)
        if t in g.must_not_run or (t < held and not g.on_before):
            model.row([(1, on[t])], "=", 0)
    stops = dict(enumerate(stop)) | ({} if g.on_before else {-g.hours_before: model.one})
    matches: dict[int, Terms] = defaultdict(list)
    for since, column in stops.items():
        for t in range(max(0, since + g.min_down), min(len(hours), since + g.startup[-1][0])):
            if g.startup_cost(t - since) < cold:
                pair = model.var(0, 1)
                cost.append((g.startup_cost(t - since) - cold, pair))
                matches[column].append((1, pair))
                matches[start[t]].append((1, pair))
    for column, pairs in matches.items():
        model.row([*pairs, (-1, column)], "<=", 0)
    return Commitment(on, start, stop, cost)


class Output:
    """Output above the minimum, headroom and fuel cost of a committed unit, hour by hour."""

    def __init__(self, model: Program, g: Thermal, commitment: Commitment) -> None:
        self.model, self.g, self.hours = model, g, len(g.low)
        self.on, self.start, self.stop = commitment.on, commitment.start, commitment.stop
        self.above: list[Terms] = []
        self.spare: list[int] = []
        self.cost: Terms = []
        self.steady = len(set(g.low)) == 1 and len(set(g.high)) == 1 and not g.sudden_outages
        for t in range(self.hours):
            first, last = (
                max(0.0, cap(t) - g.low[t]) for cap in (g.first_hour_cap, g.last_hour_cap)
            )
            self.above.append(self.pieces(t, first, last))
            self.spare.append(model.var(0, min(g.high[t] - g.low[t], g.reserve_cap)))
            reach = self.above[t] + [(1, self.spare[t])] if g.pglib_rules else self.above[t]
            self.capacity(t, reach, first, last)
            self.ramps(t, reach, first)

    def limit(self, terms: Terms, t: int, room: float, at_start: float, at_stop: float) -> None:
        """terms <= room while on, less in the first and the last hour of a run."""
        if t + 1 == self.hours:
            cuts = [(room - at_start, 0.0)]
        elif self.g.min_up > 1 or room in (at_start, at_stop):
            cuts = [(room - at_start, room - at_stop)]
        else:
            cuts = [
                (room - at_start, max(0.0, at_start - at_stop)),
                (max(0.0, at_stop - at_start), room - at_stop),
            ]
        for starting, stopping in cuts:
            ends = [(starting, self.start[t])] + [(stopping, s) for s in self.stop[t + 1 : t + 2]]
            self.model.row([*terms, (-room, self.on[t]), *ends], "<=", 0)

    def pieces(self, t: int, first: float, last: float) -> Terms:
        g, model = self.g, self.model
        low, room = g.low[t], g.high[t] - g.low[t]
        inner = [x - low for x, _ in g.curve if 1e-9 < x - low < room - 1e-9]
        self.cost.append((g.cost_factor[t] * interpolate(g.curve, low), self.on[t]))
        pieces = []
        for a, b in pairwise([0.0, *inner] + [room] * (room > 0)):
            slope = (interpolate(g.curve, low + b) - interpolate(g.curve, low + a)) / (b - a)
            piece = model.var(0, b - a)
            pieces.append((piece, b - a, slope))
            self.cost.append((g.cost_factor[t] * slope, piece))
            at_start, at_stop = (min(max(cap, a), b) - a for cap in (first, last))
            self.limit([(1, piece)], t, b - a, at_start, at_stop)
        if any(p[2] > q[2] + 1e-6 for p, q in pairwise(pieces)):
            for p, q in pairwise(pieces):
                full = model.var(0, 1, True)
                model.row([(1, p[0]), (-p[1], full)], ">=", 0)
                model.row([(1, q[0]), (-q[1], full)], "<=", 0)
        return [(1, p[0]) for p in pieces]

    def capacity(self, t: int, reach: Terms, first: float, last: float) -> None:
        g, above, spare = self.g, self.above[t], self.spare[t]
        room = g.high[t] - g.low[t]
        climbs = [
            (room - first - i * g.ramp_up, self.start[t - i])
            for i in range(1, min(g.min_up - 1, t + 1))
            if self.steady and room > first + i * g.ramp_up and (i < t or g.ramps_in_first_step)
        ]
        if g.pglib_rules:
            at_stop = max(0.0, min(room, g.reach_before_stop(t) - g.low[t]))
            self.limit(reach + climbs, t, room, first, at_stop)
        else:
            self.model.row([*above, (1, spare), (-room, self.on[t])], "<=", 0)
            self.model.row([(1, spare), (-min(room, g.reserve_cap), self.on[t])], "<=", 0)
        falls = [
            (room - last - i * g.ramp_down, self.stop[t + 1 + i])
            for i in range(1, min(g.min_up - 1 - len(climbs), self.hours - t - 1))
            if self.steady and room > last + i * g.ramp_down
        ]
        if falls or (climbs and not g.pglib_rules):
            self.limit(above + climbs + falls, t, room, first, last)

    def ramps(self, t: int, reach: Terms, first: float) -> None:
        g, model, earlier = self.g, self.model, max(t - 1, 0)
        on, start, stop = self.on[t], self.start[t], self.stop[t]
        initial = g.power_before - g.low[0] if g.on_before else 0.0
        previous = self.above[t - 1] if t else [(initial, model.one)]
        shift = g.low[t] - g.low[earlier]
        if g.ramp_up < g.high[t] - g.low[earlier] - (0.0 if t else min(0.0, initial)):
            rise = g.ramp_up - shift
            base = previous if t else [(initial, on)]
            model.row([*reach, *times(-1, base), (-rise, on), (rise - first, start)], "<=", 0)
        if g.ramp_down < max(g.high[earlier], g.power_before) - g.low[t]:
            fall = g.ramp_down + shift
            leaving = max(0.0, g.last_hour_cap(t - 1) - g.low[earlier])
            ends = [(-fall, on), (fall, start), (-leaving, stop)]
            model.row([*previous, *times(-1, self.above[t]), *ends], "<=", 0)
