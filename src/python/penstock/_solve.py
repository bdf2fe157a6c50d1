"""Solving a case, and checking a case or a schedule."""

import os
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, Unpack, overload

from penstock import _core
from penstock._case import Case, as_case
from penstock._live_network import Network
from penstock._options import (
    Communicator,
    PathLike,
    SolveOptions,
    handle_of,
    show,
    together,
    words_of,
)
from penstock._result import Result


class Progress(NamedTuple):
    phase: str
    iteration: int
    lower_bound: float | None
    cost: float | None
    seconds: float


ProgressOption = bool | Callable[[Progress], object]


@overload
def solve(
    case: Case | PathLike | Network,
    *,
    progress: ProgressOption = False,
    warm_start: Result | None = None,
    comm: None = None,
    **options: Unpack[SolveOptions],
) -> Result: ...
@overload
def solve(
    case: Case | PathLike | Network | None,
    *,
    progress: ProgressOption = False,
    warm_start: Result | None = None,
    comm: Communicator,
    **options: Unpack[SolveOptions],
) -> Result | None: ...
def solve(
    case: Case | PathLike | Network | None,
    *,
    progress: ProgressOption = False,
    warm_start: Result | None = None,
    comm: Communicator | None = None,
    **options: Unpack[SolveOptions],
) -> Result | None:
    """Finds a schedule and proves its gap. Ctrl-C ends the search and keeps the best schedule.

    A case without a schedule is no error: the result's status and message tell of it.

    progress: True prints the program's table, and a function is given each `Progress`.
    warm_start: an earlier result with as many steps and thermal units.
    comm: all its ranks must call this. Only rank 0's case is read, and only rank 0 gets a result.
        If it cannot be read, all ranks raise an error.
    """
    if case is None and comm is None:
        raise TypeError("the case is None")
    with together(comm):
        is_root = comm is None or comm.Get_rank() == 0
        own = as_case(case) if is_root and case is not None else None
        words = words_of(options, SolveOptions.__optional_keys__)
        start = None if warm_start is None else warm_start._core
    core = _core.solve(
        None if own is None else own._core,
        words,
        start,
        show if progress is True else None,
        (lambda *state: progress(Progress(*state))) if callable(progress) else None,
        handle_of(comm),
    )
    return None if core is None or own is None else Result(core, own._origin)


def check(case: Case | PathLike | Network, schedule: Result | PathLike | None = None) -> list[str]:
    """What the audit holds against a result or schedule file; nothing if it keeps every rule.

    Without a schedule, whatever makes the case infeasible at first sight.
    """
    core = as_case(case)._core
    if schedule is None:
        return core.infeasibilities()
    if not isinstance(schedule, Result):
        return core.audit(os.fspath(schedule))
    with TemporaryDirectory() as folder:
        schedule.save(Path(folder, "result.h5"))
        return core.audit(os.path.join(folder, "result.h5"))
