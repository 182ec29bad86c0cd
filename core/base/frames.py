"""The tidy table that every result provides, and its display in a notebook."""

import html
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from .errors import Notice

if TYPE_CHECKING:
    import pandas as pd

# pandas is slow to import, and most runs need no frame.
Frame: TypeAlias = "pd.DataFrame"
_MAX_ROWS_SHOWN = 60


class Score(NamedTuple):
    """A row of the table. `level` is what was counted, and `low` and `high` are the 95% CI."""

    dataset: str | None
    method: str | None
    level: str
    metric: str
    value: float | None
    low: float | None
    high: float | None
    n: int


class Tabular:
    """Shows a result's `to_frame()` in a notebook, under its `repr` and above any warnings."""

    def to_frame(self) -> Frame:
        """The result as a pandas table."""
        raise NotImplementedError

    def _repr_html_(self) -> str:
        notices = map(Notice.of, getattr(self, "warnings", ()))
        warnings = [notice for notice in notices if notice.level == "warning"]
        return notebook_html(repr(self), self.to_frame(), warnings)


def notebook_html(heading: str, frame: Frame, notices: Iterable[str] = ()) -> str:
    table = frame.to_html(
        index=False, na_rep="", max_rows=_MAX_ROWS_SHOWN, float_format="{:.4g}".format
    )
    notes = "".join(f"<p><small>{html.escape(notice)}</small></p>" for notice in notices)
    # The classes keep Jupyter from typesetting a name that has dollar signs.
    opening = '<div class="tex2jax_ignore mathjax_ignore">'
    return f"{opening}<p>{html.escape(heading)}</p>{table}{notes}</div>"


def score_frame(scores: Iterable[Score]) -> Frame:
    """The scores as a DataFrame, with NaN for an undefined value or limit."""
    import pandas as pd

    frame = pd.DataFrame(list(scores), columns=list(Score.__annotations__))
    return frame.astype({"value": float, "low": float, "high": float, "n": int})


def stacked(frames: Iterable[Frame]) -> Frame:
    """Concatenate the rows of these frames."""
    import pandas as pd

    return pd.concat(list(frames) or [score_frame([])], ignore_index=True)
