"""The options that every mode of the benchmark takes."""

from __future__ import annotations

import argparse
import os
from fnmatch import fnmatch
from pathlib import Path

from bench.cases import ROOT, shared_folder


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def program(text: str) -> Path:
    if not (os.path.isfile(text) and os.access(text, os.X_OK)):
        raise argparse.ArgumentTypeError(f"{text} is not a program")
    return Path(text).resolve()


def common_parser(name: str, description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        name,
        description=description,
        formatter_class=argparse.RawTextHelpFormatter,
    )
    add = parser.add_argument
    add("--case", action="append", metavar="PATTERN", help="only cases named so, as in '*-aug'")
    add("--skip", action="append", default=[], metavar="PATTERN", help="leave out cases named so")
    add("--jobs", type=positive, default=1, metavar="N", help="cases to run at a time [1]")
    add(
        "--program",
        type=program,
        default=os.environ.get("PENSTOCK") or str(ROOT / "build" / "penstock"),
        metavar="PATH",
        help="measure this one, and build nothing [$PENSTOCK, or build/penstock]",
    )
    add("--shared", type=Path, default=shared_folder(), help="the benchmark data [../shared]")
    add("--output", type=Path, default=ROOT / "build" / "benchmark", help="[build/benchmark]")
    return parser


def is_named(options: argparse.Namespace, name: str) -> bool:
    is_wanted = any(fnmatch(name, pattern) for pattern in options.case or ["*"])
    return is_wanted and not any(fnmatch(name, pattern) for pattern in options.skip)
