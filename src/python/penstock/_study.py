"""Sweeps over many cases, windows and sensitivities."""

from __future__ import annotations

import os
import shutil
import weakref
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import TYPE_CHECKING, Unpack, overload

from penstock import _core
from penstock._case import Case
from penstock._options import (
    Communicator,
    PathLike,
    SweepOptions,
    handle_of,
    show,
    warn_of,
    words_of,
)
from penstock._result import Result

if TYPE_CHECKING:
    import pandas as pd


class Study:
    """A file from `sweep`, `penstock sweep` or `penstock merge`."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).absolute()

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each member, with the columns of `--summary`."""
        import pandas as pd

        with TemporaryDirectory() as folder:
            table = os.path.join(folder, "summary.csv")
            _core.write_summary(str(self.path), table)
            return pd.read_csv(
                table,
                index_col=0,
                dtype={0: str},
                keep_default_na=False,
                na_values=[""],
                float_precision="round_trip",
            )

    def result(self, name: str) -> Result:
        """Of a member, or of a rolling horizon as a whole."""
        return Result(_core.read_member(str(self.path), name))

    def __repr__(self) -> str:
        return f"Study({str(self.path)!r})"


@overload
def sweep(
    cases: Iterable[Case | PathLike] = (),
    *,
    plan: PathLike | None = None,
    output: PathLike | None = None,
    progress: bool = False,
    comm: None = None,
    **options: Unpack[SweepOptions],
) -> Study: ...
@overload
def sweep(
    cases: Iterable[PathLike] = (),
    *,
    plan: PathLike | None = None,
    output: PathLike,
    progress: bool = False,
    comm: Communicator,
    **options: Unpack[SweepOptions],
) -> Study | None: ...
def sweep(
    cases: Iterable[Case | PathLike] = (),
    *,
    plan: PathLike | None = None,
    output: PathLike | None = None,
    progress: bool = False,
    comm: Communicator | None = None,
    **options: Unpack[SweepOptions],
) -> Study | None:
    """Solves the cases, crossed with a plan's windows and sensitivities (docs/plans.md).

    A member without a schedule gets its status and reason. After Ctrl-C the study holds what was
    finished, and `resume=True` does the rest. Without an `output`, its file is a temporary one.
    With `comm`, all ranks must see the files, and only rank 0 gets the study.
    """
    listed = [cases] if isinstance(cases, Case | str | os.PathLike) else list(cases)
    if comm is not None and (output is None or any(isinstance(case, Case) for case in listed)):
        raise TypeError("with comm, a sweep needs its cases as files, and an output")
    words = words_of(options, SweepOptions.__optional_keys__)
    words += [] if plan is None else [f"--plan={os.fspath(plan)}"]
    scratch = Path(mkdtemp(prefix="penstock-"))
    study = Study(scratch / "study.h5" if output is None else output)
    weakref.finalize(study, shutil.rmtree, scratch, ignore_errors=True)
    words += [f"--output={study.path}", "--"]
    for number, case in enumerate(listed, start=1):
        words.append(str(_saved(case, number, scratch) if isinstance(case, Case) else case))
    notes: list[str] = []
    is_root = _core.sweep(words, notes.append, show if progress else None, handle_of(comm))
    warn_of(notes)
    return study if is_root else None


def _saved(case: Case, number: int, folder: Path) -> Path:
    """A member is named after its file."""
    stem = "".join(c if c.isalnum() or c in " -_" else "_" for c in case.name)[:50] or "case"
    path = folder / f"{stem}.json"
    path = folder / f"{stem}-{number}.json" if path.exists() else path
    case.save(path)
    return path
