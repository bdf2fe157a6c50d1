"""Times HiGHS, on the model of scripts/peer/milp_peer.py, until it has a schedule good enough."""

from __future__ import annotations

import math
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import highsbox

from bench.cases import PEER

CLOSE_ENOUGH = 1e-3
SAME_COST = 1e-7  # relative: what tolerances and rounding leave between equal schedules

# A row of the search log: source, nodes, queue, leaves, explored, bound, cost, ..., time.
PROGRESS = re.compile(r"^ ?[A-Za-z ] +\d+[km]? +\d+[km]? +\d+[km]? +[\d.]+% +(\S+) +(\S+) .*s$")
SUMMARY = re.compile(r"^  (Status|Primal bound|Dual bound) +(.*)$")


@dataclass
class PeerRun:
    """Unless `reached`, HiGHS needs more than `seconds`."""

    seconds: float = 0.0
    peak_mb: float = 0.0
    cost: float | None = None
    bound: float | None = None
    reached: bool = False
    fault: str = ""

    def read(self, line: str, target: float) -> None:
        if row := PROGRESS.match(line):
            self.bound, self.cost = finite(row[1]), finite(row[2])
        elif entry := SUMMARY.match(line):
            if entry[1] == "Primal bound":
                self.cost = finite(entry[2])
            elif entry[1] == "Dual bound":
                self.bound = finite(entry[2])
            elif entry[2] == "Optimal":  # within its own tolerance, so it would go no further
                self.reached = True
        if self.cost is not None and self.cost <= target + SAME_COST * abs(target):
            self.reached = True


def finite(text: str) -> float | None:
    return float(text) if math.isfinite(float(text)) else None


def target_cost(cost: float, bound: float) -> float:
    """As good as our schedule, or within 0.1% of our bound: whichever is easier."""
    return max(cost, bound / (1 - math.copysign(CLOSE_ENOUGH, bound)))


def start(*arguments: str) -> subprocess.Popen[str]:
    environment = os.environ | {
        "LD_LIBRARY_PATH": highsbox.highs_lib_dir(),
        "OPENBLAS_NUM_THREADS": "1",
    }
    return subprocess.Popen(
        [highsbox.highs_bin_path(), *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=environment,
    )


def version() -> str:
    found = re.search(r"\d+\.\d+\.\d+", start("--version").communicate()[0])
    return found[0] if found else "of unknown version"


def peak_mb(process: subprocess.Popen[str]) -> float:
    """So far; 0 once the process has ended."""
    try:
        found = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())
    except OSError:
        return 0.0
    return int(found[1]) * 1024 / 1e6 if found else 0.0


def race(model: Path, target: float, limit_seconds: float) -> PeerRun:
    """Ends HiGHS from outside, as its own time limit can be overrun by minutes."""
    run, stopped = PeerRun(), threading.Event()
    options = model.with_name("options")
    options.write_text(f"threads=1\nlog_file={model.with_name('log')}\n")
    began = time.perf_counter()
    with start(str(model), "--options_file", str(options)) as process:

        def stop() -> None:
            stopped.set()
            run.peak_mb = max(run.peak_mb, peak_mb(process))
            process.kill()

        timer = threading.Timer(limit_seconds, stop)
        timer.start()
        try:
            for line in process.stdout or []:
                run.read(line.rstrip(), target)
                run.peak_mb = max(run.peak_mb, peak_mb(process))
                if run.reached:
                    break
            run.seconds = time.perf_counter() - began
            if not run.reached and not stopped.is_set():
                run.fault = f"HiGHS ended early, with exit code {process.wait()}"
        finally:
            timer.cancel()
            stop()
    return run


def solve(case: Path, target: float, limit_seconds: float) -> PeerRun:
    """The time counts HiGHS's reading of the model, but not the script that writes it."""
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch) / "model.lp"
        writer = [sys.executable, str(PEER / "milp_peer.py"), str(case), "--write", str(model)]
        subprocess.run(writer, check=True)
        return race(model, target, limit_seconds)
