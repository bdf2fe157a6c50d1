"""Unit commitment with a proven gap. docs/python.md is the manual.

pandas and xarray are imported only when a table is asked for, so that the command starts quickly.
"""

from penstock._case import Case, read_case
from penstock._core import InputError
from penstock._core import version as __version__
from penstock._options import Note
from penstock._pypsa import optimize
from penstock._report import Report, report
from penstock._result import NoScheduleError, Result, read_result
from penstock._solve import Progress, check, solve
from penstock._study import Study, sweep

__all__ = [
    "Case",
    "InputError",
    "NoScheduleError",
    "Note",
    "Progress",
    "Report",
    "Result",
    "Study",
    "__version__",
    "check",
    "optimize",
    "read_case",
    "read_result",
    "report",
    "solve",
    "sweep",
]
