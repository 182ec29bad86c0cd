"""Opening a saved model and predicting with it, against the latest release."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .timing import Row, empty_cache, faster
from .trees import NO_SLOWER, RELEASE, both_trees, run_job

# By the name that `release_jobs.train` knows, the title and the target speed-up.
_MODELS = {
    "recommended": ("`recommended`", NO_SLOWER),
    "svm": ("a Gaussian SVM", 2),
    "boosted-trees": ("boosted trees", 2),
}


def rows() -> Iterator[Row]:
    """Each version opens the model that it saved. The time includes starting Python."""
    with both_trees() as trees:
        for name, (title, target) in _MODELS.items():
            runs = []
            for tree in trees:
                with empty_cache() as folder:
                    run_job(tree, "train", name, path := Path(folder) / "model.json")
                    runs.append(run_job(tree, "label", path))
            (ours, size, actual), (theirs, old_size, expected) = runs
            np.testing.assert_allclose(actual["answer"], expected["answer"], atol=0.02)
            work = f"Opening {title}, trained on 20,000 windows, and predicting 40"
            yield faster(work, ours, RELEASE, theirs, target)
            yield Row("Its memory", f"{size:.2f} GB against {old_size:.2f} GB")
