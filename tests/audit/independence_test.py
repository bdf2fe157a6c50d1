"""The audit shares no logic with the solver: shown on the graph of includes."""

import re
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2] / "src"

# What the audit may use besides the public types: none of it knows a rule of the model.
PLUMBING = {
    "model/faults.hpp",
    "model/limits.hpp",
    "parallel/stopwatch.hpp",
    "parallel/threads.hpp",
}
SOLVER = ("couplings", "dual", "lp", "methods", "milp", "network", "primal", "resources")


def includes(path: Path) -> set[str]:
    found = re.findall(r'^\s*#\s*include\s*["<](.+)[">]', path.read_text(), re.MULTILINE)
    return {name for name in found if (SOURCE / name).is_file()}


def reached_from(folder: str) -> set[str]:
    """Every header that the folder's code reaches, through headers and the sources beside them."""
    queue = list((SOURCE / folder).rglob("*.?pp"))
    reached: set[str] = set()
    for path in queue:
        for name in includes(path) - reached:
            reached.add(name)
            header = SOURCE / name
            queue += [file for file in (header, header.with_suffix(".cpp")) if file.exists()]
    return reached


def test_the_audit_reaches_nothing_of_the_solver() -> None:
    reached = reached_from("audit")
    assert "audit/rulebook.hpp" in reached
    assert {name for name in reached if not name.startswith("audit/")} <= PLUMBING


def test_the_solver_takes_only_verdicts_from_the_audit() -> None:
    files = [path for folder in SOLVER for path in (SOURCE / folder).rglob("*.?pp")]
    used = {name for path in files for name in includes(path) if name.startswith("audit/")}
    assert used == {"audit/audit.hpp"}
