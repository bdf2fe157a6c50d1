"""Solves the members of a population, and records how each case fared."""

from __future__ import annotations

import csv
import json
import shlex
import subprocess
import tempfile
import zlib
from dataclasses import dataclass, replace
from pathlib import Path

import h5py

from bench.cases import Case
from bench.families import FORMS, Days, Seed
from bench.penstock import NO_SCHEDULE, Penstock, Usage, judge, last_line, measure

TIMED_OUT = (124, 137)  # the exit codes of timeout(1), after SIGTERM and after SIGKILL
OVERRAN = "stopped, far beyond its time limit"
GRACE_SECONDS = 10


@dataclass(frozen=True)
class Trial:
    """A row of the CSV file. `failure` is empty if the case was solved or proven infeasible."""

    family: str
    case: str
    status: str
    cost: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float | None = None
    cpu_seconds: float | None = None
    rejected_schedules: int = 0
    failure: str = ""
    command: str = ""


@dataclass(frozen=True)
class Chain:
    family: str
    status: str
    usage: Usage
    failure: str


def with_verdict(trial: Trial) -> Trial:
    if trial.failure:
        return trial
    if trial.rejected_schedules:
        return replace(trial, failure="a schedule of its own failed the audit")
    if trial.cost is None and trial.status != "infeasible":
        return replace(trial, failure=f"no schedule: {trial.status}")
    return trial


def process_failure(usage: Usage) -> str:
    if usage.exit_code in TIMED_OUT:
        return OVERRAN
    if usage.exit_code in (0, NO_SCHEDULE):
        return ""
    return f"exit {usage.exit_code}: {last_line(usage.errors)}"


def number(cell: str) -> float | None:
    return float(cell) if cell else None


def read_windows(days: Days, usage: Usage, study: h5py.File, summary: Path) -> list[Trial]:
    """The processor time is known only for the process, and is shared out by wall time."""
    with summary.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    trials = []
    for name, row, member in zip(days.names, rows, study["summary/number"], strict=True):
        result = study.get(f"members/{int(member)}")
        seconds = number(row["seconds"]) if days.is_chain else usage.seconds
        trial = Trial(
            days.family,
            name,
            row["status"],
            number(row["cost"]),
            number(row["lower_bound"]),
            number(row["gap"]),
            seconds,
            None if seconds is None else usage.cpu_seconds * seconds / usage.seconds,
            int(result.attrs.get("rejected_schedules", 0)) if result else 0,
            process_failure(usage) if row["status"] == "not_run" or not days.is_chain else "",
        )
        trials.append(trial)
    return trials


@dataclass(frozen=True)
class Runner:
    penstock: Penstock
    time_limit: float
    rts_gmlc: Path
    cache: Path

    def convert(self, form: str) -> None:
        """Once a run, so that no window's time includes reading a year of CSV files."""
        year = self.cache / f"{form}.h5"
        command = [str(self.penstock.program), "convert", str(self.rts_gmlc), str(year)]
        subprocess.run(command + FORMS[form], stdout=subprocess.DEVNULL, check=True)

    def command(self, *words: str | Path) -> list[str]:
        limits = ["--threads", "1", "--time-limit", f"{self.time_limit:g}"]
        return [str(self.penstock.program), *map(str, words), *limits, *self.penstock.options]

    def measure(self, command: list[str], solves: int) -> Usage:
        """One case that ignores its limit must not hold up the population."""
        seconds = 2 * self.time_limit * solves + GRACE_SECONDS
        guard = ["timeout", "--foreground", f"--kill-after={GRACE_SECONDS}", f"{seconds:f}"]
        return measure(guard + command)

    def generated(self, seed: Seed) -> Case:
        digest = zlib.crc32(repr(seed.recipe).encode())
        path = self.cache / f"{seed.names[0]}-{digest:08x}.json"
        if not path.exists():
            self.penstock.generate(path, seed.recipe)
        return Case(seed.family, path)

    def solve(self, seed: Seed, scratch: Path) -> Trial:
        case, schedule = self.generated(seed), scratch / "schedule.json"
        command = self.command("solve", case.path)
        usage = self.measure([*command, "--schedule", str(schedule)], 1)
        run = judge(case, usage, schedule)
        answer = json.loads(schedule.read_text(encoding="utf-8")) if schedule.exists() else {}
        # The generator builds each case around a schedule.
        wrong = "a feasible case is called infeasible" if run.status == "infeasible" else ""
        return Trial(
            seed.family,
            seed.names[0],
            run.status,
            run.cost,
            run.bound,
            run.gap,
            usage.seconds,
            usage.cpu_seconds,
            answer.get("rejected_schedules", 0),
            process_failure(usage) or run.fault or wrong,
            shlex.join(command),
        )

    def sweep(self, days: Days, scratch: Path) -> tuple[list[Trial], Chain | None]:
        plan = self.cache / f"{days.names[0]}-{len(days.days)}.toml"
        plan.write_text(days.plan, encoding="utf-8")
        command = self.command("sweep", self.cache / f"{days.form}.h5", "--plan", plan)
        output, summary = scratch / "study.h5", scratch / "summary.csv"
        outputs = ["-o", str(output), "--summary", str(summary)]
        usage = self.measure(command + outputs, len(days.days))
        status, failure = "failed", process_failure(usage)
        if output.exists() and summary.exists():
            with h5py.File(output) as study:
                trials = read_windows(days, usage, study, summary)
                if days.is_chain:
                    status = study["chain_summary/status"].asstr()[0]
                    reason = study["chain_summary/reason"].asstr()[0] or status
                    failure = failure or ("" if status == "audited" else reason)
        else:
            trials = [Trial(days.family, name, status, failure=failure) for name in days.names]
            if not days.is_chain:
                trials = [replace(trials[0], seconds=usage.seconds, cpu_seconds=usage.cpu_seconds)]
        trials = [replace(trial, command=shlex.join(command)) for trial in trials]
        return trials, Chain(days.family, status, usage, failure) if days.is_chain else None

    def run(self, member: Seed | Days) -> tuple[list[Trial], Chain | None]:
        with tempfile.TemporaryDirectory() as scratch:
            if isinstance(member, Seed):
                return [with_verdict(self.solve(member, Path(scratch)))], None
            trials, chain = self.sweep(member, Path(scratch))
            return [with_verdict(trial) for trial in trials], chain
