"""Keyword options, which are those of the program with underscores for dashes."""

import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Literal, Protocol, TypedDict

from penstock import _core

PathLike = str | os.PathLike[str]


class Note(UserWarning):
    """Something in an input was left out, approximated or filled in."""


class Communicator(Protocol):
    """One of mpi4py."""

    def py2f(self) -> int: ...
    def Get_size(self) -> int: ...
    def Get_rank(self) -> int: ...


class SolveOptions(TypedDict, total=False):
    gap: float
    absolute_gap: float
    time_limit: float | None
    effort: float
    threads: int
    method: Literal["auto", "subgradient", "hydro-first"]
    partition: Literal["work", "block", "cyclic"]


class ReadOptions(TypedDict, total=False):
    series: PathLike | Sequence[PathLike]
    with_table: Mapping[str, PathLike]
    table_option: Mapping[str, str]
    grid: PathLike
    one_bus: bool
    all_outages: bool
    no_outages: bool
    with_network: bool
    with_products: bool
    with_scenario: PathLike | Sequence[PathLike]
    leave_out_unmodelled: bool


class SweepOptions(SolveOptions, ReadOptions, total=False):
    resume: bool
    shard: str
    ranks_per_case: int
    history_every: int


def words_of(options: Mapping[str, object], known: Iterable[str]) -> list[str]:
    """The options as a command line has them."""
    words = []
    for name, value in options.items():
        if name not in known:
            raise TypeError(f"there is no option {name!r}; there are {', '.join(sorted(known))}")
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif isinstance(value, Mapping):
            words += [f"{flag}={key}={entry}" for key, entry in value.items()]
        elif isinstance(value, list | tuple):
            words += [f"{flag}={entry}" for entry in value]
        elif value is not None and value is not False:
            words.append(f"{flag}={value}")
    return words


def handle_of(comm: Communicator | None) -> int | None:
    return None if comm is None or comm.Get_size() == 1 else comm.py2f()


@contextmanager
def together(comm: Communicator | None) -> Iterator[None]:
    """All ranks enter it. If one fails within it, the others raise InputError rather than wait."""
    handle = handle_of(comm)
    try:
        yield
    except Exception as error:
        if handle is not None:
            is_input = isinstance(error, _core.InputError)
            with suppress(_core.InputError):
                _core.share_failure(str(error) if is_input else repr(error), handle)
        raise
    if handle is not None:
        _core.share_failure(None, handle)


def warn_of(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, Note, stacklevel=3)


def show(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
