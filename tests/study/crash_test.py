"""A sweep is killed, stopped, starved of disk and run twice at once, and nothing is lost."""

import os
import random
import re
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest
from study_tools import command, content_of, run, write_mixed_plan, write_simple_case


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module", params=[False, True], ids=["independent", "chained"])
def undisturbed(request, tmp_path_factory):
    """A sweep's arguments, and the content and size of its study."""
    folder = tmp_path_factory.mktemp("undisturbed")
    sweep = write_mixed_plan(folder, chained=request.param)
    run(*sweep, "-o", folder / "s.h5")
    return [*sweep, "-o", "s.h5"], content_of(folder / "s.h5"), (folder / "s.h5").stat().st_size


def start(*arguments):
    return subprocess.Popen(command(*arguments), stderr=subprocess.PIPE, text=True)


def announced(log):
    """The numbers of the members that a run has said are finished."""
    return re.findall(r"^\[(\d+)/", log, re.MULTILINE)


def await_member(job):
    """The log up to the next finished member, or to its end."""
    log = ""
    while not announced(log) and (line := job.stderr.readline()):
        log += line
    return log


def test_sigkill_at_any_moment(undisturbed):
    sweep, expected, _ = undisturbed
    moments = random.Random(1)
    finished = []
    while True:
        with start(*sweep, "--resume") as job:
            log = await_member(job) if moments.random() < 0.7 else ""
            time.sleep(moments.uniform(0, 0.06))
            if Path("s.h5").exists():
                assert content_of("s.h5") == expected
            elif len(finished) < 12 or moments.random() < 0.7:
                job.kill()
            finished += announced(log + job.stderr.read())
        if job.returncode != -signal.SIGKILL:
            break
    assert job.returncode == 0
    assert len(finished) == len(set(finished))
    assert content_of("s.h5") == expected
    assert os.listdir() == ["s.h5"]


def test_sigterm_leaves_a_study_of_what_was_finished(undisturbed):
    sweep, expected, _ = undisturbed
    with start(*sweep) as job:
        log = await_member(job)
        job.terminate()
        first = announced(log + job.stderr.read())
    with h5py.File("s.h5") as study:
        statuses = list(study["summary/status"].asstr())
        assert sorted(study["members"]) == sorted(first)
    assert statuses.count("not_run") == 12 - len(first)
    assert job.returncode == (3 if len(first) < 12 else 0)
    rest = announced(run(*sweep, "--resume", ranks=2).stderr)
    assert sorted(map(int, first + rest)) == list(range(1, 13))
    assert content_of("s.h5") == expected


@pytest.mark.parametrize("undisturbed", [False], indirect=True)
def test_a_full_disk(undisturbed):
    sweep, expected, size = undisturbed
    script = """
        mount -t tmpfs -o size="$1" tmpfs disk && cd disk || exit 77
        "${@:2}" 2>../full.log; [ $? = 1 ] && [ ! -e s.h5 ] || exit 1
        mount -o remount,size=100m "$PWD" && "${@:2}" --resume 2>../rest.log && cp s.h5 ..
    """
    if subprocess.run(["unshare", "--mount", "true"]).returncode != 0:
        pytest.skip("needs root, to mount a small file system")
    os.mkdir("disk")
    isolated = ["unshare", "--mount", "bash", "-c", script, "-", str(size // 2)]
    assert subprocess.run(isolated + command(*sweep, ranks=2)).returncode == 0
    full, rest = Path("full.log").read_text(), Path("rest.log").read_text()
    assert "No space left" in full and announced(full)
    assert sorted(map(int, announced(full + rest))) == list(range(1, 13))
    assert content_of("s.h5") == expected


@pytest.mark.parametrize("undisturbed", [False], indirect=True)
def test_a_second_job_on_one_output_is_refused(undisturbed):
    sweep, expected, _ = undisturbed
    with start(*sweep) as job:
        await_member(job)
        job.send_signal(signal.SIGSTOP)
        try:
            assert "another job is writing it" in run(*sweep, "--resume", exit_code=1).stderr
        finally:
            job.send_signal(signal.SIGCONT)
        job.stderr.read()
    assert job.returncode == 0 and content_of("s.h5") == expected


def test_a_study_is_neither_overwritten_nor_resumed_with_other_inputs(tmp_path):
    write_simple_case(tmp_path / "a.json", [10])
    plan = tmp_path / "p.toml"
    plan.write_text('vary = {quantity = "demand", values = 2}')
    sweep = ["sweep", "a.json", "--plan", plan, "-o", "s.h5"]
    run(*sweep)
    before = Path("s.h5").read_bytes()
    assert "not overwritten" in run(*sweep, exit_code=2).stderr
    sweep.append("--resume")
    assert "--gap is 0.5 instead of 0.001" in run(*sweep, "--gap", 0.5, exit_code=2).stderr
    assert "named twice" in run(*sweep, "--summary", "a.json", exit_code=2).stderr

    plan.write_text('# the same plan\n[[vary]]\nvalues = 2.0\nquantity = "demand"')
    assert not announced(run(*sweep, "--threads", 1).stderr)
    plan.write_text('vary = {quantity = "demand", values = 3}')
    write_simple_case(tmp_path / "a.json", [11])
    errors = run(*sweep, exit_code=2).stderr
    assert "case 1 (a) differs" in errors and "the plan differs" in errors
    assert Path("s.h5").read_bytes() == before
    assert sorted(os.listdir()) == ["a.json", "p.toml", "s.h5"]
