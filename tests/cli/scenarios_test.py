"""Two-stage solves on several layouts, and checkpoints."""

import signal
import subprocess
import time

import h5py
import pytest
from program import ROOT, checked_schedule, command, load, run, save


@pytest.fixture(scope="module", name="generate")
def generate_fixture(tmp_path_factory):
    def generate(scenarios):
        path = tmp_path_factory.mktemp("cases") / "case.json"
        extra = ["--scenarios", scenarios] if scenarios else []
        run("generate", "--units", 30, "--hydro", 2, "--hours", 24, *extra, "-o", path)
        return path

    return generate


def test_digits_are_the_same_on_any_layout(generate, tmp_path):
    case = generate(5)
    schedules = []
    for ranks, threads in [(0, 1), (0, 3), (2, 1), (16, 1)]:
        path = tmp_path / f"{ranks}-{threads}.json"
        flags = ["--gap", 0.001, "--effort", 0.5, "--threads", threads]
        run("solve", case, "-q", "--schedule", path, *flags, ranks=ranks)
        schedules.append(load(path))
    assert all(schedule == schedules[0] for schedule in schedules)
    assert len(checked_schedule(case, path)["scenarios"]) == 5


def test_an_infeasible_scenario_of_another_rank_is_named_once(tmp_path):
    case = load(ROOT / "inputs/tiny.json")
    case["scenarios"] = {"mild": {}, "freeze": {"demand": [1e6] * case["time_periods"]}}
    done = run("solve", save(tmp_path / "case.json", case), "-q", ranks=2, code=3)
    assert done.stderr.count("proven infeasible") == 1
    assert "freeze" in done.stderr
    assert "mild" not in done.stderr


def wait_for_schedule(checkpoint, process):
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        if checkpoint.exists():
            with h5py.File(checkpoint) as stored:
                if "cost" in stored.attrs:
                    return
        time.sleep(0.02)
    pytest.fail("no checkpoint with a schedule was written")


@pytest.mark.parametrize("scenarios", [0, 3])
def test_a_killed_solve_goes_on_from_its_checkpoint(generate, tmp_path, scenarios):
    case = generate(scenarios)
    state = tmp_path / "state.h5"
    endless = ["solve", case, "-q", "--threads", 1, "--gap", 0, "--checkpoint", state]
    arguments = command(*endless, "--time-limit", 300, "--checkpoint-seconds", 0.05)
    with subprocess.Popen(arguments) as process:
        try:
            wait_for_schedule(state, process)
        finally:
            process.send_signal(signal.SIGKILL)

    # With no time at all, only the checkpoint can supply the schedule and the bound.
    run(*endless, "--time-limit", 0, "--schedule", tmp_path / "kept.json")
    kept = checked_schedule(case, tmp_path / "kept.json")
    assert kept["lower_bound"] > 0.95 * kept["cost"]
    run(*endless, "--effort", 0.01, "--schedule", tmp_path / "later.json", ranks=2)
    later = checked_schedule(case, tmp_path / "later.json")
    assert later["cost"] <= kept["cost"]
    assert later["lower_bound"] >= kept["lower_bound"]


def test_a_checkpoint_of_another_case_is_refused_and_kept(tmp_path):
    state = tmp_path / "state.h5"
    run("solve", ROOT / "inputs/tiny.json", "-q", "--checkpoint", state)
    before = state.read_bytes()
    case = load(ROOT / "inputs/tiny.json")
    case["demand"][0] += 1
    other = save(tmp_path / "other.json", case)
    assert "of another case" in run("solve", other, "--checkpoint", state, code=2).stderr
    run("solve", other, "-q", "--warm-start", state)
    done = run("solve", ROOT / "inputs/week.json", "--warm-start", state, code=2)
    assert f"{state}: warm start: its multipliers have" in done.stderr
    assert state.read_bytes() == before
