"""A protocol: how a method is tested. With every shortcut off, it is held out."""

from typing import Literal

from pydantic import Field

from ..data.groups import GroupBy
from ..formats import Frozen
from ..method import Tuning


class Protocol(Frozen):
    name: str = "held-out"
    # "locked" trains on everything but the locked final test set, and scores that.
    splitter: Literal["kfold", "holdout", "locked"] = "kfold"
    folds: int = Field(default=10, ge=2, le=1000)
    test_share: float = Field(default=0.3, ge=0.0, lt=1.0)
    repeats: int = Field(default=1, ge=1, le=100)
    group: GroupBy = "auto"
    # What is scored: a recording, by the mean over its rows, or each row.
    unit: Literal["recording", "row"] = "recording"
    seed: int = Field(default=0, ge=0, lt=2**31)

    score_training_rows: bool = False
    tune_on_test: bool = False
    drop_test_outliers: bool = False
    select_on_all: bool = False
    # The settings that `tune_on_test` chooses among, for a method with no tuning of its own.
    search: Tuning = Tuning()


HELD_OUT = Protocol()
FINAL_TEST = Protocol(name="final test", splitter="locked")
PLAIN_TEN_FOLD = Protocol(name="published", group="none")
