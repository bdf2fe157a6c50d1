"""Runs the built program, for the tests in this folder."""

import json
import os
import subprocess
from pathlib import Path

import check_schedule

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("PENSTOCK", str(ROOT / "build/penstock"))
TINY = ROOT / "inputs/tiny.json"
WEEK = ROOT / "inputs/week.json"
REJECTION = "the audit turned down"


def command(*arguments, ranks=0):
    launcher = ["mpirun", "-n", str(ranks)] if ranks else []
    return [*launcher, PROGRAM, *map(str, arguments)]


def run(*arguments, ranks=0, code=0, **options):
    done = subprocess.run(
        command(*arguments, ranks=ranks),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=300,
        **options,
    )
    assert done.returncode == code, done.stdout + done.stderr
    assert REJECTION not in done.stdout + done.stderr
    return done


def load(path):
    return json.loads(Path(path).read_text())


def save(path, content):
    path.write_text(json.dumps(content))
    return path


def checked_schedule(case, path):
    """The schedule in `path`, once the independent checker has accepted it."""
    schedule = load(path)
    assert check_schedule.Audit(load(case), schedule).run().faults == []
    return schedule
