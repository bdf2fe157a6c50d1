"""`penstock check` and the Python checker agree on verdict and cost, on spoilt schedules too."""

import copy
import json
import os
import random
import subprocess
from pathlib import Path
from typing import Any

import check_schedule
import milp_peer
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("PENSTOCK", str(ROOT / "build/penstock"))
FOLDERS = ("combined", "grid", "markets", "scenarios", "water")
SOME = [
    "combined/small-all-2",
    "combined/small-all-3",
    "grid/small-grid-2",
    "markets/small-steps-2",
]
EVERY = [
    f"{folder}/{path.stem}"
    for folder in FOLDERS
    for path in sorted((ROOT / "tests/cases" / folder).glob("*.json"))
]
# Two of them lie on either side of the tolerance.
NUDGES = (0.00009, 0.00011, 0.5, 8.0)


def columns(node: Any, key: str = "") -> list[tuple[str, list[float]]]:
    if isinstance(node, dict):
        return [found for name, part in node.items() for found in columns(part, name)]
    return [(key, node)] if isinstance(node, list) else []


def spoil(schedule: dict[str, Any], draw: random.Random) -> None:
    """Changes one value. Output is moved to another resource, so that the balance still holds."""
    part = draw.choice(list(schedule.get("scenarios", {"": schedule}).values()))
    listed = [column for column in columns(part) if column[0] != "reserve_shortfall"]
    key, values = draw.choice(listed)
    step, nudge = draw.randrange(len(values)), draw.choice(NUDGES) * draw.choice((1, -1))
    values[step] = 1 - values[step] if key == "on" else values[step] + nudge
    if key == "power":
        draw.choice([other for name, other in listed if name == "power"])[step] -= nudge


@pytest.mark.parametrize("name", EVERY if os.environ.get("PENSTOCK_ALL_CASES") else SOME)
def test_both_checkers_agree(name: str, tmp_path: Path) -> None:
    path = ROOT / "tests/cases" / f"{name}.json"
    case = json.loads(path.read_text())
    found = milp_peer.solve(case, 0.5, 20)[1]
    if found is None:
        assert name not in SOME
        return
    draw, verdicts = random.Random(name), set()
    for attempt in range(20):
        schedule = copy.deepcopy(found)
        if attempt > 0:
            spoil(schedule, draw)
        cost = check_schedule.Audit(case, schedule).run().cost
        schedule |= {"cost": cost, "lower_bound": cost}
        faults = check_schedule.Audit(case, schedule).run().faults
        (tmp_path / "schedule.json").write_text(json.dumps(schedule))
        command = [PROGRAM, "check", str(path), str(tmp_path / "schedule.json")]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == (2 if faults else 0), (attempt, faults, done.stderr)
        assert "differs from the true cost" not in done.stderr, (attempt, done.stderr)
        verdicts.add(done.returncode)
    assert verdicts == {0, 2}
