"""What the summary says about a gap that is wide, or that has no meaning."""

from program import ROOT, TINY, load, run, save


def test_a_solve_that_stops_far_from_its_bound_says_so_and_what_to_try(tmp_path):
    case = ROOT / "tests/cases/hard/storage-19.json"
    summary = run("solve", case, "--effort", 0.01, "-o", tmp_path / "r.h5").stdout
    assert "work_limit" in summary
    run("report", tmp_path / "r.h5", "-o", tmp_path / "r.html")
    for text in [summary, (tmp_path / "r.html").read_text()]:
        assert "far from its bound" in text
        assert "--effort 10" in text
    assert "warning" not in run("solve", case).stdout


def test_a_cost_of_zero_has_no_sign_and_no_infinite_gap(tmp_path):
    case = load(TINY)
    for unit in case["thermal_generators"].values():
        for priced in unit["piecewise_production"] + unit["startup"]:
            priced["cost"] = 0
    for method in ["auto", "subgradient", "hydro-first"]:
        done = run("solve", save(tmp_path / "free.json", case), "--method", method)
        assert "cost               0.00\n" in done.stdout
        for wrong in ["-0.00", "inf", "nan"]:
            assert wrong not in done.stdout + done.stderr
