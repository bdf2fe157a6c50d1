"""Times HiGHS, on the model of scripts/peer, until it has a schedule good enough."""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
import threading
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from bench.cases import PEER

CLOSE_ENOUGH = 1e-3
SAME_COST = 1e-7  # relative: what tolerances and rounding leave between equal schedules
# HiGHS can stop a little before its own limit, so that limit lies this far beyond ours.
SPARE_SECONDS = 1.0


@dataclass
class PeerRun:
    """Unless `reached`, HiGHS needs more than `seconds`."""

    seconds: float = 0.0
    peak_mb: float = 0.0
    cost: float | None = None
    bound: float | None = None
    reached: bool = False
    fault: str = ""


def target_cost(cost: float, bound: float, future_cost: float = 0.0) -> float:
    """As good as our schedule, or within 0.1% of our bound: whichever is easier."""
    operating = bound - future_cost
    share = 1 - CLOSE_ENOUGH if operating >= 0 else 1 + CLOSE_ENOUGH
    return max(cost, future_cost + operating / share)


def version() -> str:
    return metadata.version("highspy")


def peak_mb(process: subprocess.Popen[str]) -> float:
    """So far; 0 once the process has ended."""
    try:
        found = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())
    except OSError:
        return 0.0
    return int(found[1]) * 1024 / 1e6 if found else 0.0


def start_racer(case: Path, target: float, limit_seconds: float) -> subprocess.Popen[str]:
    paths = os.pathsep.join([str(PEER.parent), str(PEER)])
    arguments = [str(case), repr(target + SAME_COST * abs(target)), repr(limit_seconds)]
    return subprocess.Popen(
        [sys.executable, "-m", "bench.racer", *arguments],
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
    )


def solve(case: Path, target: float, limit_seconds: float) -> PeerRun:
    """Only the time inside HiGHS counts; the memory includes that of the Python around it.

    HiGHS is ended from outside, as its own time limit can be overrun by minutes.
    """
    run, stopped = PeerRun(), threading.Event()
    with start_racer(case, target, limit_seconds + SPARE_SECONDS) as process:

        def stop() -> None:
            stopped.set()
            run.peak_mb = max(run.peak_mb, peak_mb(process))
            process.kill()

        timer = threading.Timer(0, stop)
        try:
            for line in process.stdout or []:
                timer.cancel()
                news = json.loads(line)
                run.peak_mb = max(run.peak_mb, peak_mb(process))
                if news["seconds"] > limit_seconds:
                    stop()
                    break
                run.seconds, run.reached = news["seconds"], news["reached"]
                run.cost, run.bound = news.get("cost"), news.get("bound")
                if news["running"]:
                    timer = threading.Timer(limit_seconds - run.seconds, stop)
                    timer.start()
            if not run.reached and stopped.is_set():
                run.seconds = limit_seconds
            elif not run.reached:
                run.fault = f"HiGHS ended early, with exit code {process.wait()}"
        finally:
            timer.cancel()
            stop()
    return run
