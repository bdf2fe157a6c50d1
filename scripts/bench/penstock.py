"""Runs Penstock as a user would, and has its schedule checked."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

from bench.cases import PEER, Case, Recipe

NO_SCHEDULE = 3
ROUNDING = 0.005  # $, of a reference cost


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_mb: float
    exit_code: int
    errors: str
    cpu_seconds: float = 0.0


@dataclass(frozen=True)
class Run:
    """`fault` is empty unless the answer is wrong: a missing schedule alone is no fault."""

    seconds: float
    peak_mb: float
    status: str
    cost: float | None = None
    bound: float | None = None
    fault: str = ""
    future_cost: float = 0.0

    @property
    def gap(self) -> float | None:
        if self.cost is None or self.bound is None:
            return None
        return max(0.0, self.cost - self.bound) / (abs(self.cost - self.future_cost) or 1.0)


def measure(command: list[str]) -> Usage:
    """Through GNU time, because Linux counts a parent's memory in the peak of its child."""
    environment = os.environ | {
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    }
    with tempfile.NamedTemporaryFile("r") as report:
        timed = ["time", "--quiet", "--format=%M %U %S", f"--output={report.name}", *command]
        began = time.perf_counter()
        done = subprocess.run(timed, capture_output=True, text=True, env=environment, check=False)
        seconds = time.perf_counter() - began
        peak_kib, user, system = map(float, report.read().split())
        return Usage(seconds, peak_kib * 1024 / 1e6, done.returncode, done.stderr, user + system)


def last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2]


def schedule_fault(case: Case, schedule: Path, bound: float, future_cost: float) -> str:
    command = [sys.executable, str(PEER / "check_schedule.py"), str(case.path), str(schedule)]
    check = subprocess.run(command, capture_output=True, text=True, check=False)
    if check.returncode != 0:
        return "rejected: " + (check.stdout.partition("\n")[0] or last_line(check.stderr))
    if case.infeasible:
        return "a schedule for a case that is on record as infeasible"
    best = case.best_cost
    if best is not None and bound > best + case.tolerance * abs(best - future_cost) + ROUNDING:
        return "the bound is above the best known cost"
    return ""


def judge(case: Case, usage: Usage, schedule: Path) -> Run:
    if usage.exit_code not in (0, NO_SCHEDULE):
        fault = f"exit {usage.exit_code}: {last_line(usage.errors)}"
        return Run(usage.seconds, usage.peak_mb, "failed", fault=fault)
    answer = json.loads(schedule.read_text(encoding="utf-8")) if schedule.exists() else {}
    status = answer.get("status", "no schedule")
    if usage.exit_code == NO_SCHEDULE:
        wrong = status == "infeasible" and case.best_cost is not None
        fault = "a feasible case is called infeasible" if wrong else ""
        return Run(usage.seconds, usage.peak_mb, status, fault=fault)
    cost, bound = answer["cost"], answer["lower_bound"]
    future_cost = answer.get("future_cost", 0.0)
    fault = schedule_fault(case, schedule, bound, future_cost)
    return Run(usage.seconds, usage.peak_mb, status, cost, bound, fault, future_cost)


@dataclass(frozen=True)
class Penstock:
    program: Path
    options: list[str]
    repeats: int = 1

    def solve_command(self, case: Case, ranks: int = 1, threads: int = 1) -> list[str]:
        launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
        solve = [str(self.program), "solve", str(case.path), "--threads", str(threads)]
        return launcher + solve + self.options

    def solve(self, case: Case) -> Run:
        """On one thread; the run with the median time counts."""
        with tempfile.TemporaryDirectory() as scratch:
            files = [Path(scratch) / f"{k}.json" for k in range(self.repeats)]
            runs = [(measure([*self.solve_command(case), "--schedule", str(f)]), f) for f in files]
            runs.sort(key=lambda run: run[0].seconds)
            return judge(self.as_native(case, Path(scratch)), *runs[len(runs) // 2])

    def as_native(self, case: Case, scratch: Path) -> Case:
        """The peer reads only Penstock's own JSON, so UnitCommitment.jl's files are converted."""
        if not case.family.startswith("matpower"):
            return case
        native = replace(case, path=scratch / f"{case.name}.json")
        command = [str(self.program), "convert", str(case.path), str(native.path)]
        subprocess.run(command, capture_output=True, check=True)
        return native

    def generate(self, path: Path, recipe: Recipe, family: str = "generated") -> Case:
        flags = [f"--{key}" if size is True else f"--{key}={size}" for key, size in recipe.items()]
        command = [str(self.program), "generate", "-o", str(path), *flags]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return Case(family, path)
