"""sweep, merge, extract and scale, as a user runs them."""

import json
import os
import shutil
import subprocess
import sys

import h5py
import pytest
from study_tools import ROOT, content_of, rows_of, run, write_mixed_plan, write_simple_case


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """A sweep's arguments, and the study that one process makes with them."""
    folder = tmp_path_factory.mktemp("plain")
    sweep = write_mixed_plan(folder, chained=False)
    run(*sweep, "-o", folder / "study.h5")
    return sweep, folder / "study.h5"


def test_a_failed_member_has_a_reason_and_no_numbers(tmp_path):
    write_simple_case(tmp_path / "=good.json", [10, 20])
    write_simple_case(tmp_path / "short.json", [10, 120])
    (tmp_path / "torn.json").write_text('{"demand": [1,')
    cases = ["torn.json", "short.json", "absent.json", "=good.json"]
    run("sweep", *cases, "-o", "s.h5", "--summary", "s.csv", ranks=2, exit_code=3)
    rows = rows_of("s.csv")
    assert [(name, row["status"]) for name, row in rows.items()] == [
        ("torn", "bad_input"),
        ("short", "infeasible"),
        ("absent", "bad_input"),
        ("'=good", "gap_reached"),
    ]
    assert float(rows.pop("'=good")["cost"]) == pytest.approx(300)
    assert all(row["cost"] == row["lower_bound"] == row["gap"] == "" for row in rows.values())
    assert "hour 2" in rows["short"]["reason"] and "torn.json" in rows["torn"]["reason"]

    write_simple_case(tmp_path / "torn.json", [5])
    again = run("sweep", *cases, "-o", "s.h5", "--summary", "s.csv", "--resume", exit_code=3)
    assert float(rows_of("s.csv")["torn"]["cost"]) == pytest.approx(50)
    assert "=good:" not in again.stderr


def test_shortfalls_and_sensitivities_are_in_the_summary(tmp_path):
    write_simple_case(tmp_path / "a.json", [60, 70, 10, 55])
    (tmp_path / "p.toml").write_text('prices.unserved = 100\nvary = {quantity="demand", values=2}')
    run("sweep", "a.json", "--plan", "p.toml", "-o", "s.h5", "--summary", "s.csv")
    base, doubled = rows_of("s.csv").values()
    assert (base["unserved_mwh"], base["unserved_hours"], base["surplus_mwh"]) == ("0", "", "")
    assert float(doubled["unserved_mwh"]) == pytest.approx(70)
    assert (doubled["unserved_hours"], doubled["demand"], doubled["base"]) == ("1-2 4", "2", "a")
    true_change = 3200 + 7000 - 1950
    assert float(doubled["change_least"]) - 1e-6 <= true_change
    assert true_change <= float(doubled["change_most"]) + 1e-6
    assert doubled["change_is_proven"] == "1"


def test_a_mistake_is_found_before_any_solving(tmp_path):
    write_simple_case(tmp_path / "a.json", [1])
    (tmp_path / "p.toml").write_text('vary = {quantity = "outage", values = "onyl"}')
    done = run("sweep", "a.json", "--plan", "p.toml", "-o", "s.h5", ranks=2, exit_code=2)
    assert done.stderr.count('did you mean "only"') == 1
    assert sorted(os.listdir()) == ["a.json", "p.toml"]


@pytest.mark.parametrize("ranks, per_case", [(2, 1), (3, 2)])
def test_any_layout_gives_the_same_study(plain, ranks, per_case):
    sweep, expected = plain
    run(*sweep, "-o", "s.h5", "--ranks-per-case", per_case, ranks=ranks)
    assert content_of("s.h5") == content_of(expected)
    with h5py.File("s.h5") as study:
        sizes = {int(study[f"members/{number}/timing"].attrs["ranks"]) for number in (1, 2)}
    assert sizes == {per_case, 1}


def test_shards_merge_into_the_same_study_or_are_named(plain):
    sweep, expected = plain
    for shard in (1, 2, 3):
        run(*sweep, "--shard", f"{shard}/3", "-o", f"{shard}.h5")
    run("merge", "3.h5", "1.h5", "2.h5", "-o", "s.h5")
    assert content_of("s.h5") == content_of(expected)

    shutil.copy("1.h5", "copy.h5")
    run(*sweep, "--effort", 0.5, "--shard", "2/3", "-o", "other.h5")
    errors = run("merge", "other.h5", "1.h5", "copy.h5", "-o", "t.h5", exit_code=2).stderr
    assert "other.h5 is foreign, from another sweep: --effort is 0.5 instead of 1" in errors
    assert "shard 1/3 is doubled: 1.h5 and copy.h5" in errors
    assert "shard 2/3 is missing" in errors and "shard 3/3 is missing" in errors
    assert not os.path.exists("t.h5")

    again = ["merge", "1.h5", "2.h5", "3.h5", "-o"]
    assert "not overwritten" in run(*again, "s.h5", exit_code=2).stderr
    run(*again, "s.h5", "--replace")
    assert content_of("s.h5") == content_of(expected)
    assert "from another sweep" in run(*again, "other.h5", "--replace", exit_code=2).stderr


def test_a_shard_may_be_empty(tmp_path):
    write_simple_case(tmp_path / "a.json", [1])
    for shard in (1, 2):
        run("sweep", "a.json", "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    run("merge", "1.h5", "2.h5", "-o", "s.h5", "--summary", "s.csv")
    assert list(rows_of("s.csv")) == ["a"]


def test_the_history_can_be_thinned(plain):
    sweep, full = plain
    run(*sweep, "--history-every", 3, "--shard", "1/12", "-o", "s.h5")
    with h5py.File("s.h5") as thinned, h5py.File(full) as whole:
        count = len(whole["members/1/history/iteration"])
        assert thinned["summary/iterations"][0] == count
        kept = sorted({*range(1, count + 1, 3), count})
        assert list(thinned["members/1/history/iteration"]) == kept


def test_a_stitched_schedule_passes_the_independent_check(tmp_path):
    run("generate", "--units", 10, "--hours", 48, "--reservoirs", 2, "--storage", 1, "-o", "a.json")
    (tmp_path / "p.toml").write_text("windows = {hours = 16, chain = true, look_ahead_hours = 20}")
    run("sweep", "a.json", "--plan", "p.toml", "--gap", 0.02, "-o", "s.h5", "--summary", "s.csv")
    run("extract", "s.h5", "a/chain/16h", "-o", "r.h5", "--schedule", "r.json")
    run("check", "a.json", "r.json")
    schedule = json.loads((tmp_path / "r.json").read_text())
    assert schedule.get("lower_bound") is None
    kept = sum(float(row["kept_cost"]) for row in rows_of("s.csv").values())
    assert schedule["cost"] == pytest.approx(kept)
    (tmp_path / "r.json").write_text(json.dumps(schedule | {"lower_bound": -1e99}))
    checker = ROOT / "scripts" / "peer" / "check_schedule.py"
    subprocess.run([sys.executable, checker, "a.json", "r.json"], check=True)


def test_a_chain_goes_on_after_a_window_without_a_schedule(tmp_path):
    write_simple_case(tmp_path / "a.json", [10, 120, 30])
    (tmp_path / "p.toml").write_text("windows = {hours = 1, chain = true, look_ahead_hours = 0}")
    done = run(
        "sweep", "a.json", "--plan", "p.toml", "-o", "s.h5", "--summary", "s.csv", exit_code=3
    )
    assert [bool(row["cost"]) for row in rows_of("s.csv").values()] == [True, False, True]
    assert "a/chain/1h: broken: a/hour-2/1h has no schedule" in done.stderr
    assert "under [prices] (unserved, surplus)" in done.stderr


def test_a_stored_study_is_read_and_a_newer_one_refused():
    stored = ROOT / "tests" / "study" / "study-v1.h5"
    run("merge", stored, "-o", "s.h5", "--summary", "s.csv")
    assert float(rows_of("s.csv")["a/demand=2"]["change"]) == pytest.approx(300)
    run("report", ROOT / "tests" / "study" / "scaling-v1.h5", "-o", "s.html")
    with h5py.File("new.h5", "w") as file:
        file.attrs.update({"format": "penstock-study", "format_version": 2})
    assert "newer" in run("merge", "new.h5", "-o", "t.h5", exit_code=2).stderr


@pytest.mark.parametrize(
    "plan, members", [("year", 52), ("rolling", 28), ("sensitivity", 12), ("stress", 22)]
)
def test_the_bundled_plans_list_their_members(plan, members):
    listing = run("sweep", "--plan", ROOT / "inputs" / "plans" / f"{plan}.toml", "--dry-run")
    assert len(listing.stdout.splitlines()) == members


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two processors")
def test_scaling_runs_the_layouts_that_fit():
    run("generate", "--units", 6, "--hours", 12, "-o", "a.json")
    layouts = ["--ranks", "1,2,3", "--threads", 1, "--partition", "work,cyclic", "--repeats", 1]
    done = run("scale", "a.json", *layouts, "-o", "s.h5", "--plot", "s.html", ranks=2)
    assert "3 ranks x 1 thread" in done.stderr and os.path.getsize("s.html") > 0
    with h5py.File("s.h5") as table:
        assert list(table["ranks"]) == [1, 2, 2] and len(set(table["cost"])) == 1
        assert list(table["partition"].asstr()) == ["work", "work", "cyclic"]
        seconds = table["seconds"][()]
        assert table["efficiency"][()] == pytest.approx(seconds[0] / seconds / [1, 2, 2])
