"""A protocol says how a method is tested. By default it has no data leakage."""

from typing import Literal, Self

from pydantic import Field, model_validator

from ..base.errors import InputError
from ..base.formats import Frozen
from ..data.groups import GroupBy
from ..method import Tuning

# The fields that switch on a kind of data leakage, each with a clause that describes it.
LEAKAGE_CLAUSES = {
    "score_training_rows": "training rows are included in the score",
    "tune_on_test": "any tuning uses the test score",
    "drop_test_outliers": "any outliers are dropped from the test data too",
    "select_on_all": "any feature selection uses the test data",
    "reduce_on_all": "any dimensionality reduction is fitted to the test data too",
}
# The splitters that a user chooses among.
SPLITS = {
    "kfold": "cross-validation",
    "given": "the data's predefined split",
    "seizure": "leave one seizure out",
    "past": "train on earlier seizures",
}
WITHIN_PATIENT = ("seizure", "past")


class Protocol(Frozen):
    """How a method is tested. The defaults are the held-out protocol, with no data leakage.

    Args:
        name: The name shown in results. A protocol with data leakage is never shown as "held-out".
        splitter: "kfold" cross-validates, "holdout" tests a random `test_share`, and "locked"
            tests the final test set. With a second dataset to test on, it becomes "second".
            "given" uses the data's predefined train and test parts, and replaces cross-validation
            if such data names no subjects. Within each patient's continuous EEG, "seizure" leaves
            one seizure out, and "past" trains only on earlier seizures.
        folds: The number of folds, which is reduced if there are fewer groups.
        test_share: The proportion of the data that a holdout tests.
        repeats: The number of times that the data is reshuffled and split.
        group: What is never in both the training and test data: a "subject", a set of correlated
            recordings ("linked"), a "source" such as a file, or "none". "auto" is "subject" if
            there are several, and otherwise "linked".
        unit: What is scored: each "recording", or each "row".
        seed: The seed of every random choice.
        score_training_rows: Data leakage: include the training rows in the score.
        tune_on_test: Data leakage: choose parameters by their test score.
        drop_test_outliers: Data leakage: drop outliers from the test data too, by their true class.
        select_on_all: Data leakage: select features on all the data.
        reduce_on_all: Data leakage: fit the dimensionality reduction, and the steps before it, on
            all the data.
        search: The parameters that `tune_on_test` searches, if the method has no tuning itself.
        vary_training: With few groups, drop 10% of the training groups in repeats after the first,
            so that significance tests can estimate the variance due to the training set. `compare`
            sets it.
    """

    name: str = "held-out"
    splitter: Literal["kfold", "holdout", "locked", "second", "given", "seizure", "past"] = "kfold"
    folds: int = Field(default=10, ge=2, le=1000, title="The number of folds")
    test_share: float = Field(default=0.3, ge=0.0, lt=1.0)
    repeats: int = Field(default=1, ge=1, le=100, title="The number of repeats")
    group: GroupBy = Field(default="auto", title="The grouping")
    unit: Literal["recording", "row"] = "recording"
    seed: int = Field(default=0, ge=0, lt=2**31, title="The seed")

    score_training_rows: bool = False
    tune_on_test: bool = False
    drop_test_outliers: bool = False
    select_on_all: bool = False
    reduce_on_all: bool = False
    search: Tuning = Tuning()
    vary_training: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.splitter in WITHIN_PATIENT and self.group != "auto":
            raise InputError(
                "A within-patient split forms one group for each seizure, so it takes no other "
                "grouping.",
                "Set {group:auto}, or use cross-validation, with {split:kfold}.",
            )
        return self

    @property
    def has_leakage(self) -> bool:
        """Whether any kind of data leakage is switched on."""
        return any(getattr(self, field) for field in LEAKAGE_CLAUSES)


HELD_OUT = Protocol()
FINAL_TEST = Protocol(name="final test", splitter="locked")
PLAIN_TEN_FOLD = Protocol(name="published", group="none")


def is_published(protocol: Protocol) -> bool:
    """Whether it is a paper's protocol, or was made from one."""
    return protocol.name == PLAIN_TEN_FOLD.name


def without_paper(protocol: Protocol) -> Protocol:
    """The held-out protocol in place of a paper's. Any other is kept."""
    return HELD_OUT.update(seed=protocol.seed) if is_published(protocol) else protocol


def checked_split(name: str) -> str:
    if name not in SPLITS:
        raise InputError(f"The split is {name!r}. Choose from {', '.join(SPLITS)}.")
    return name


def one_holdout(protocol: Protocol, test_share: float) -> Protocol:
    return protocol.update(
        splitter="holdout", test_share=test_share, repeats=1, score_training_rows=False
    )


def on_second_dataset(protocol: Protocol) -> Protocol:
    """The protocol as a single split, which trains on one dataset and tests on the other."""
    if protocol.has_leakage:
        raise InputError(
            "This protocol has data leakage, which would invalidate a test on a second dataset. "
            "Use the held-out protocol."
        )
    return protocol.update(splitter="second", repeats=1, vary_training=False)
