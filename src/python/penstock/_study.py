"""Sweeps over many cases, windows and sensitivities."""

from __future__ import annotations

import os
import shutil
import weakref
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import TYPE_CHECKING, Any, Unpack, overload

from penstock import _core
from penstock._case import Case, as_case
from penstock._live_network import Network, is_network
from penstock._options import (
    Communicator,
    PathLike,
    SweepOptions,
    handle_of,
    show,
    together,
    warn_of,
    words_of,
)
from penstock._result import Result

if TYPE_CHECKING:
    import pandas as pd

Cases = Iterable[Case | PathLike | Network] | Mapping[str, Case | PathLike | Network]


class Study:
    """A file from `sweep`, `penstock sweep` or `penstock merge`."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).absolute()
        self._origins: dict[str, pd.Timestamp | None] = {}  # of the cases, by name

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each member, with the columns of `--summary`."""
        import pandas as pd

        with TemporaryDirectory() as folder:
            table = os.path.join(folder, "summary.csv")
            _core.write_summary(str(self.path), table)
            rows, texts = (
                pd.read_csv(table, index_col=0, dtype=kind, keep_default_na=False, na_values=[""])
                for kind in (None, str)
            )
        for column in rows.select_dtypes(float):  # not every pandas reads the last digit exactly
            rows[column] = [float(text) for text in texts[column]]
        # The file guards names such as "=peak" against spreadsheets.
        return rows.set_axis(pd.Index(_core.member_names(str(self.path)), name=rows.index.name))

    def result(self, name: str) -> Result:
        """Of a member, or of a rolling horizon as a whole."""
        core = _core.read_member(str(self.path), str(name))
        cases = [case for case in self._origins if str(name).startswith(case)]
        origin = self._origins[max(cases, key=len)] if cases else None
        if origin is None or not core.case.start:
            return Result(core)
        return Result(core, origin + (type(origin)(core.case.start) - origin.tz_localize(None)))

    def __repr__(self) -> str:
        return f"Study({str(self.path)!r})"


@overload
def sweep(
    cases: Cases = (),
    *,
    plan: PathLike | None = None,
    output: PathLike | None = None,
    progress: bool = False,
    comm: None = None,
    **options: Unpack[SweepOptions],
) -> Study: ...
@overload
def sweep(
    cases: Iterable[PathLike] | Mapping[str, PathLike] = (),
    *,
    plan: PathLike | None = None,
    output: PathLike,
    progress: bool = False,
    comm: Communicator,
    **options: Unpack[SweepOptions],
) -> Study | None: ...
def sweep(
    cases: Cases = (),
    *,
    plan: PathLike | None = None,
    output: PathLike | None = None,
    progress: bool = False,
    comm: Communicator | None = None,
    **options: Unpack[SweepOptions],
) -> Study | None:
    """Solves the cases, crossed with a plan's windows and sensitivities (docs/plans.md).

    The keys of a dict name its cases; otherwise a case has its own name, or its file's.
    A member without a schedule gets its status and reason. After Ctrl-C the study holds what was
    finished, and `resume=True` does the rest. Without an `output`, its file is a temporary one.
    With `comm`, all ranks must see the files, and only rank 0 gets the study.
    """
    scratch = Path(mkdtemp(prefix="penstock-"))
    study = Study(scratch / "study.h5" if output is None else output)
    weakref.finalize(study, shutil.rmtree, scratch, ignore_errors=True)
    with together(comm):
        named = _named(cases)
        if comm is not None and (output is None or any(isinstance(c, Case) for _, c in named)):
            raise TypeError("with comm, a sweep needs its cases as files, and an output")
        words = words_of(options, SweepOptions.__optional_keys__)
        words += [] if plan is None else [f"--plan={os.fspath(plan)}"]
        words += [f"--output={study.path}", "--"]
        for number, (name, case) in enumerate(named, start=1):
            if isinstance(case, Case):
                study._origins[name] = case._origin
                case.save(scratch / f"{number}.json")
            words.append(str(scratch / f"{number}.json" if isinstance(case, Case) else case))
    notes: list[str] = []
    names = [name for name, _ in named]
    is_root = _core.sweep(words, names, notes.append, show if progress else None, handle_of(comm))
    # A case that was given as one has had its notes.
    warn_of(note for note in notes if not note.startswith(str(scratch)))
    return study if is_root else None


def _named(cases: Any) -> list[tuple[str, Case | PathLike]]:
    """A file that is left without a name gives its own."""

    def loaded(case: Any) -> Any:
        return as_case(case) if is_network(case) else case

    if isinstance(cases, Mapping):
        names = [str(name) for name in cases]
        if "" in names or len(set(names)) < len(names):
            raise _core.InputError("the cases of a sweep need names that differ and are not empty")
        return list(zip(names, map(loaded, cases.values()), strict=True))
    is_one = isinstance(cases, Case | str | os.PathLike) or is_network(cases)
    named: list[tuple[str, Case | PathLike]] = []
    for number, case in enumerate(map(loaded, [cases] if is_one else cases), start=1):
        name = (case.name or "case") if isinstance(case, Case) else ""
        while name and any(name == taken for taken, _ in named):
            name += f"-{number}"
        named.append((name, case))
    return named
