"""Has the compiler check the sources of a configured build, without making any code.

usage: check_syntax.py BUILD JOBS COUNT    the COUNT sources that changed last, or all
"""

import json
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def git(*words: str) -> list[str]:
    return subprocess.check_output(["git", *words], cwd=ROOT, text=True).splitlines()


def changed_last() -> list[str]:
    """Sources, the latest first. A header stands for the source of its name."""
    paths = git("ls-files", "--others", "--exclude-standard") + git("diff", "--name-only", "HEAD")
    paths += git("log", "--name-only", "--format=")
    sources = (ROOT / path for path in paths if path.endswith((".cpp", ".hpp")))
    return list(dict.fromkeys(str(path.with_suffix(".cpp")) for path in sources))


def passes(entry: dict[str, str]) -> bool:
    words = shlex.split(entry["command"])
    command = [*words[: words.index("-o")], "-fsyntax-only", entry["file"]]
    done = subprocess.run(command, cwd=entry["directory"], capture_output=True, text=True)
    print(done.stderr, end="", flush=True)
    return done.returncode == 0


def main(build: str, jobs: str, count: str) -> int:
    listed = json.loads((Path(build) / "compile_commands.json").read_text())
    entries = {str(Path(entry["file"]).resolve()): entry for entry in listed}
    files = list(entries)
    if count != "all":
        files = [file for file in changed_last() if file in entries][: int(count)]
    if not files:
        sys.exit("No source is compiled by itself: a count needs the variant plain.")
    with ThreadPoolExecutor(int(jobs)) as pool:
        verdicts = list(pool.map(passes, (entries[file] for file in files)))
    print(f"{sum(verdicts)} of {len(files)} sources compile.")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
