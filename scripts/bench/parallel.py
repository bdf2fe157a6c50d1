"""The gain from a second thread and a second rank, and a projection to many ranks."""

from __future__ import annotations

import hashlib
import math
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import h5py

from bench.cases import Case
from bench.markdown import Row, figure, table
from bench.penstock import Penstock, Usage, judge, measure
from bench.targets import TARGETS, Target

LAYOUTS = {"1 thread": (1, 1), "2 threads": (1, 2), "2 ranks": (2, 1)}
PROJECTED_RANKS = (16, 64)
ASSUMED_BYTES_PER_SECOND, ASSUMED_LATENCY_SECONDS = 1e9, 1e-5

PROJECTION_NOTE = f"""\
The last columns are a projection, not a measurement: Amdahl's law with the larger of the two serial
shares, plus, in each iteration, those bytes for every further rank at an assumed
{ASSUMED_BYTES_PER_SECOND / 1e9:g} GB/s, and a broadcast and a gather at an assumed \
{ASSUMED_LATENCY_SECONDS * 1e6:g} µs for each doubling of ranks.
It takes the rest of the work to divide evenly, and so is a best case.
"""


@dataclass(frozen=True)
class Answer:
    """What must not depend on the layout."""

    cost: float
    bound: float
    digest: str  # of the schedule, its accounts and its prices


@dataclass(frozen=True)
class Layout:
    """Times are medians, but for the fastest."""

    process_seconds: float
    solve_seconds: float
    fastest_seconds: float  # of the solve; the run least disturbed by other work
    serial_seconds: float
    peak_mb: float  # of the largest process
    bytes_per_iteration: int
    iterations: int
    answers: frozenset[Answer]


@dataclass(frozen=True)
class Sample:
    usage: Usage
    timing: dict[str, float]
    iterations: int
    answer: Answer


def answer_in(file: h5py.File) -> Answer:
    digest = hashlib.sha256()

    def take(name: str, item: object) -> None:
        is_result = name.partition("/")[0] not in ("case", "history", "options")
        if is_result and isinstance(item, h5py.Dataset) and item.dtype.kind in "fiu":
            digest.update(item[()].tobytes())

    file.visititems(take)
    return Answer(float(file.attrs["cost"]), float(file.attrs["lower_bound"]), digest.hexdigest())


def run_once(command: list[str], case: Case, result: Path) -> Sample:
    usage = measure([*command, "-o", str(result)])
    if usage.exit_code != 0:
        sys.exit(f"{case.name}: exit {usage.exit_code}\n{usage.errors}")
    with h5py.File(result) as file:
        timing = {key: float(value) for key, value in file["timing"].attrs.items()}
        return Sample(usage, timing, len(file.get("history/iteration", [])), answer_in(file))


def summarise(samples: list[Sample]) -> Layout:
    last = samples[-1]
    solve_seconds = [sample.timing["total_seconds"] for sample in samples]
    return Layout(
        median(sample.usage.seconds for sample in samples),
        median(solve_seconds),
        min(solve_seconds),
        median(sample.timing["serial_seconds"] for sample in samples),
        last.usage.peak_mb,
        int(last.timing["bytes_per_iteration"]),
        last.iterations,
        frozenset(sample.answer for sample in samples),
    )


def time_layouts(penstock: Penstock, case: Case, scratch: Path) -> dict[str, Layout]:
    """The layouts take turns, so that a drift in the machine's speed slows them alike."""
    samples: dict[str, list[Sample]] = {name: [] for name in LAYOUTS}
    for _ in range(penstock.repeats):
        for name, (ranks, threads) in LAYOUTS.items():
            command = penstock.solve_command(case, ranks, threads)
            samples[name].append(run_once(command, case, scratch / "result.h5"))
    return {name: summarise(runs) for name, runs in samples.items()}


def checked_run(penstock: Penstock, case: Case, scratch: Path) -> tuple[str, Answer]:
    """One more run, untimed, which writes the schedule for the peer's check. Gives its fault."""
    schedule = scratch / "schedule.json"
    command = [*penstock.solve_command(case, 1, 2), "--schedule", str(schedule)]
    sample = run_once(command, case, scratch / "result.h5")
    return judge(penstock.as_native(case, scratch), sample.usage, schedule).fault, sample.answer


def speed_up_verdict(speed_up: float, target: Target) -> str:
    if speed_up < target.must_speed_up:
        return "missed"
    return "aim met" if speed_up >= target.aim_speed_up else "must met"


def layout_row(case: Case, name: str, layout: Layout, alone: Layout) -> Row:
    row = {
        "Case": case.name,
        "Layout": name,
        "Solve, s": figure(layout.solve_seconds),
        "Whole process, s": figure(layout.process_seconds),
        "Peak, MB": f"{layout.peak_mb:.0f}",
    }
    if layout is alone:
        return row
    speed_up = alone.solve_seconds / layout.solve_seconds
    of_process = alone.process_seconds / layout.process_seconds
    target = TARGETS[case.family]
    verdict = speed_up_verdict(of_process if target.whole_process else speed_up, target)
    return row | {
        "Speed-up, solve": f"{speed_up:.2f}×",
        "Speed-up, fastest solves": f"{alone.fastest_seconds / layout.fastest_seconds:.2f}×",
        "Speed-up, whole process": f"{of_process:.2f}×",
        "Verdict, whole process" if target.whole_process else "Verdict, solve": verdict,
    }


def projected_speed_up(seconds: float, serial_share: float, pair: Layout, ranks: int) -> float:
    transfer = (ranks - 1) * pair.bytes_per_iteration / ASSUMED_BYTES_PER_SECOND
    latency = 2 * math.log2(ranks) * ASSUMED_LATENCY_SECONDS
    work = seconds * (serial_share + (1 - serial_share) / ranks)
    return seconds / (work + pair.iterations * (transfer + latency))


def projection_row(case: Case, alone: Layout, pair: Layout) -> Row:
    timed = alone.serial_seconds / alone.solve_seconds
    implied = min(1.0, max(0.0, 2 * pair.solve_seconds / alone.solve_seconds - 1))
    row = {
        "Case": case.name,
        "Serial share, timed": f"{timed:.1%}",
        "Serial share, implied by 2 ranks": f"{implied:.1%}",
        "Iterations": str(pair.iterations),
        "Bytes per iteration, 2 ranks": f"{pair.bytes_per_iteration:,}",
    }
    for ranks in PROJECTED_RANKS:
        speed_up = projected_speed_up(alone.solve_seconds, max(timed, implied), pair, ranks)
        row[f"Projected, {ranks} ranks"] = f"{speed_up:.1f}×"
    return row


def report(penstock: Penstock, cases: list[Case], scratch: Path) -> tuple[str, bool]:
    """The tables, and whether every schedule passed its check and was the same in all layouts."""
    rows, projections, sound = [], [], True
    for case in cases:
        print(case.name, file=sys.stderr, flush=True)
        layouts = time_layouts(penstock, case, scratch)
        alone = layouts["1 thread"]
        fault, answer = checked_run(penstock, case, scratch)
        for name, layout in layouts.items():
            check = fault or ("passed" if layout.answers == {answer} else "OTHER DIGITS")
            rows.append(layout_row(case, name, layout, alone) | {"Check": check})
            sound &= check == "passed"
        projections.append(projection_row(case, alone, layouts["2 ranks"]))
    return "\n".join([table(rows), table(projections), PROJECTION_NOTE]), sound
