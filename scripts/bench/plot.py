"""The comparison with HiGHS as a picture."""

from __future__ import annotations

from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from bench.compare import more_than
from bench.targets import Outcome

OURS, PEER, FAINT = "#0072b2", "#d55e00", "#bbbbbb"


def write(outcomes: list[Outcome], path: Path) -> None:
    """A row for each case that HiGHS ran, on a logarithmic axis of time."""
    raced = [(outcome, outcome.peer) for outcome in outcomes if outcome.peer]
    figure = Figure(figsize=(8.5, 1.4 + 0.27 * len(raced)), layout="constrained")
    axes = figure.subplots()
    for row, (outcome, peer) in enumerate(raced):
        axes.plot([outcome.ours.seconds, peer.seconds], [row, row], color=FAINT, zorder=1)
    ours = [outcome.ours.seconds for outcome, _ in raced]
    axes.scatter(ours, range(len(raced)), color=OURS, label="Penstock")
    for reached, marker, label in ((True, "o", "HiGHS"), (False, ">", "HiGHS needs more than")):
        rows = [row for row, (_, peer) in enumerate(raced) if peer.reached == reached]
        if rows:
            seconds = [raced[row][1].seconds for row in rows]
            axes.scatter(seconds, rows, color=PEER, marker=marker, label=label)
    axes.set_yticks(range(len(raced)), [f"{o.case.family}: {o.case.name}" for o, _ in raced])
    ratios = [more_than(outcome.ratio, peer.reached, "×") for outcome, peer in raced]
    axes.secondary_yaxis("right").set_yticks(range(len(raced)), ratios)
    axes.set_ylim(len(raced) - 0.5, -0.5)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_xlabel("Seconds to a schedule as good as Penstock's, or within 0.1% of its bound")
    axes.grid(axis="x", color="#eeeeee")
    axes.set_axisbelow(True)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "penstock"}):
        figure.savefig(path, metadata={"Date": None})
