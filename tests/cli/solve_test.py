"""The solve command from end to end."""

import csv
import os
import resource
import signal
import subprocess

import pytest
from program import ROOT, TINY, WEEK, checked_schedule, command, load, run, save

CASES = ROOT / "tests/cases"
REFERENCE = list(csv.DictReader((CASES / "reference.csv").read_text().splitlines()))
EDGE_CASES = {r["file"]: r["best_cost"] for r in REFERENCE if r["file"].startswith("edge/")}
METHODS = ["auto", "subgradient", "hydro-first"]
ENDLESS = ["--gap", 0, "--effort", 1e6]


def solved(case, folder, *options, ranks=0):
    run("solve", case, "--schedule", folder / "schedule.json", *options, ranks=ranks)
    return checked_schedule(case, folder / "schedule.json")


def without_times(schedule):
    return {key: value for key, value in schedule.items() if "seconds" not in key}


@pytest.fixture(scope="module")
def two_days(tmp_path_factory):
    path = tmp_path_factory.mktemp("cases") / "two-days.json"
    resources = ["--wind", 1, "--reservoirs", 3, "--rivers", 2, "--storage", 1, "--ties", 1]
    run("generate", "--units", 40, "--hours", 48, *resources, "-o", path)
    return path


@pytest.mark.parametrize("method", METHODS)
def test_results_do_not_depend_on_the_layout(method, two_days, tmp_path):
    def answer(ranks, threads, partition):
        options = ["--method", method, "--threads", threads, "--partition", partition]
        return without_times(solved(two_days, tmp_path, *options, ranks=ranks))

    alone = answer(0, 1, "work")
    for layout in [(0, 2, "work"), (2, 1, "work"), (2, 2, "block"), (3, 1, "cyclic")]:
        assert answer(*layout) == alone, layout


@pytest.mark.parametrize("method", METHODS)
def test_more_ranks_than_units(method, tmp_path):
    alone = solved(TINY, tmp_path, "--method", method)
    assert without_times(solved(TINY, tmp_path, "--method", method, ranks=4)) == without_times(
        alone
    )
    assert alone["lower_bound"] <= 13200 + 1e-6 <= alone["cost"] + 2e-6


@pytest.mark.parametrize("name", EDGE_CASES)
def test_edge_cases_give_their_optimum_or_exit_3(name, tmp_path):
    if EDGE_CASES[name]:
        cost = solved(CASES / name, tmp_path)["cost"]
        assert cost == pytest.approx(float(EDGE_CASES[name]), rel=1e-7)
    else:
        done = run("solve", CASES / name, "--schedule", tmp_path / "s.json", code=3)
        assert "proven infeasible" in done.stderr
        assert load(tmp_path / "s.json")["status"] == "infeasible"
        assert load(tmp_path / "s.json").get("cost") is None


@pytest.mark.parametrize("name", ["week", "river"])
def test_bundled_weeks_solve_and_their_results_pass_check(name, tmp_path):
    case = ROOT / f"inputs/{name}.json"
    schedule = solved(case, tmp_path, "--gap", 0.005, "-o", tmp_path / "r.h5", ranks=2)
    assert schedule["cost"] - schedule["lower_bound"] <= 0.005 * schedule["cost"]
    claim = f"keeps every rule and costs {schedule['cost']:,.2f}"
    assert claim in run("check", tmp_path / "r.h5").stdout
    assert claim in run("check", case, tmp_path / "r.h5").stdout


def test_summary_gives_shortfalls_and_their_hours(tmp_path):
    stressed = load(TINY) | {"demand": [100, 400, 400, 140], "reserves": 0, "unserved_price": 1000}
    done = run("solve", save(tmp_path / "stressed.json", stressed))
    assert "unserved energy    140.00 MWh" in done.stdout
    assert "in hours 2-3" in done.stdout
    assert "lower bound" in done.stderr and "\r" not in done.stderr


@pytest.mark.parametrize(
    ("stop", "ranks", "method"),
    [(signal.SIGINT, 0, "auto"), (signal.SIGTERM, 0, "subgradient"), (signal.SIGINT, 2, "auto")],
)
def test_a_signal_keeps_the_best_schedule(stop, ranks, method, tmp_path):
    path = tmp_path / "schedule.json"
    options = [*ENDLESS, "--method", method, "--time-limit", 300]
    line = command("solve", WEEK, "--schedule", path, *options, ranks=ranks)
    patient = os.environ | {"OMPI_MCA_odls_base_sigkill_timeout": "3"}
    with subprocess.Popen(
        line,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        env=patient,
    ) as process:
        next(row for row in process.stderr if b"%" in row)
        process.send_signal(stop)
        process.communicate()
    assert ranks or process.returncode == 0  # mpirun reports its own interruption
    assert checked_schedule(WEEK, path)["status"] == "interrupted"


@pytest.mark.parametrize("method", ["auto", "subgradient"])
def test_the_time_limit_keeps_the_best_schedule(method, tmp_path):
    schedule = solved(WEEK, tmp_path, *ENDLESS, "--method", method, "--time-limit", 3, ranks=2)
    assert schedule["status"] == "time_limit"


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["absent.json"], 2),
        ([TINY, "-o", "absent/result.h5"], 1),
        ([TINY, "-o", "/dev/full", "--quiet"], 1),
    ],
)
def test_an_error_ends_all_ranks_with_one_message(arguments, code, tmp_path):
    done = run("solve", *arguments, ranks=3, code=code, cwd=tmp_path)
    assert done.stderr.count("penstock: ") == 1
    assert "iteration" not in done.stderr


def test_a_failed_write_leaves_the_earlier_result_and_the_other_output(tmp_path):
    earlier = tmp_path / "result.h5"
    earlier.write_text("earlier")

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))

    outputs = ["-o", earlier, "--schedule", tmp_path / "s.json"]
    done = run("solve", TINY, *outputs, code=1, preexec_fn=limit_file_size)
    assert f"cannot write {earlier}" in done.stderr
    assert earlier.read_text() == "earlier"
    assert sorted(os.listdir(tmp_path)) == ["result.h5", "s.json"]
    checked_schedule(TINY, tmp_path / "s.json")


def test_an_output_never_overwrites_the_case_or_the_other_output(tmp_path):
    case = save(tmp_path / "case.json", load(TINY))
    run("solve", case, "--schedule", "./case.json", code=2, cwd=tmp_path)
    run("solve", case, "--schedule", "out", "-o", tmp_path / "out", code=2, cwd=tmp_path)
    assert load(case) == load(TINY)


def test_a_closed_pipe_does_not_lose_the_schedule(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    line = command("solve", TINY, "--schedule", tmp_path / "s.json")
    code = subprocess.call(line, stdout=writer, stderr=writer)
    os.close(writer)
    assert code == 0
    checked_schedule(TINY, tmp_path / "s.json")


def test_threads_follow_the_cores_allowed():
    def one_core():
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

    assert "1 rank of 1 thread\n" in run("solve", TINY, preexec_fn=one_core).stdout
