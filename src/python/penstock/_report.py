"""Charts and tables as one page, which a notebook shows inline."""

import html
import os

from penstock import _core
from penstock._options import PathLike
from penstock._result import Result
from penstock._study import Study


class Report:
    def __init__(self, page: str) -> None:
        self.html = page

    def save(self, path: PathLike) -> None:
        _core.write_text(os.fspath(path), self.html)

    def _repr_html_(self) -> str:
        # In a frame of its own, neither the page nor the notebook can disturb the other.
        return (
            '<iframe title="Penstock report" sandbox="allow-scripts" '
            f'style="width: 100%; height: 720px; border: 0" srcdoc="{html.escape(self.html)}">'
            "</iframe>"
        )


def report(subject: Result | Study) -> Report:
    """The page that `penstock report` writes."""
    if isinstance(subject, Study):
        return Report(_core.study_page(str(subject.path), subject.path.stem))
    return Report(subject._core.page())
