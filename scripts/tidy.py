"""Runs clang-tidy on the units of a unity build, one for each folder of the sources.

usage: tidy.py CLANG_TIDY BUILD JOBS [WORD...]    only the units whose names hold one of the words
"""

import json
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory


def compile_flags(command: str) -> list[str]:
    """The flags of a compile command as Clang needs them, without its files."""
    compiler, *words = shlex.split(command)
    # Clang comes without an omp.h.
    own_headers = subprocess.check_output([compiler, "-print-file-name=include"], text=True)
    return [*words[: words.index("-o")], "-w", "-idirafter", own_headers.strip()]


def precompile(clang: Path, flags: list[str], output: Path) -> tuple[str, list[str]]:
    """Makes the build's precompiled header again, since Clang cannot read that of GCC.

    Returns that header, and the flags that load the new file.
    """
    at = flags.index("-include")
    header = flags[at + 1]
    others = [*flags[:at], *flags[at + 2 :], "-fpch-instantiate-templates"]
    subprocess.run([clang, *others, "-x", "c++-header", header, "-o", output], check=True)
    return header, ["-include-pch", str(output)]


def main(program: str, build: str, jobs: str, *words: str) -> int:
    entries = json.loads((Path(build) / "compile_commands.json").read_text())
    commands = {entry["file"]: entry["command"] for entry in entries}
    units = [file for file in commands if "/Unity/" in file]
    units = [file for file in units if not words or any(w in Path(file).name for w in words)]
    clang = Path(shutil.which(program) or program).resolve().with_name("clang++")

    with TemporaryDirectory() as scratch, ThreadPoolExecutor(int(jobs)) as pool:
        precompiled = dict(
            precompile(clang, compile_flags(command), Path(scratch) / f"{number}.pch")
            for number, (file, command) in enumerate(commands.items())
            if file.endswith("cmake_pch.hxx.cxx") and "-Xclang" not in command and clang.exists()
        )

        def passes(unit: str) -> bool:
            flags = compile_flags(commands[unit])
            for header in precompiled.keys() & flags:
                at = flags.index(header)
                flags[at - 1 : at + 1] = precompiled[header]
            call = [program, "--config-file=.clang-tidy", "--quiet", unit, "--", *flags]
            done = subprocess.run(call, capture_output=True, text=True)
            if done.returncode != 0:
                print(done.stdout + done.stderr, end="", flush=True)
            return done.returncode == 0

        verdicts = list(pool.map(passes, units))
    return 0 if verdicts and all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
