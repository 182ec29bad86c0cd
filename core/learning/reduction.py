"""Ways to reduce standardised features. Each gives a fitted step, or None."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Array
from ..parts import Param, declare


@declare("reduction", "none", "No reduction")
def no_reduction() -> None:
    """The features as they are."""


@declare(
    "reduction",
    "pca",
    "Principal components",
    Param("variance", 0.95, "Keep enough components to explain this share.", 0.05, 1.0),
    Param("most", 500, "Keep at most this many.", 1, 500, log=True, label="Most components"),
)
@dataclass(eq=False)
class PrincipalComponents:
    """Projects the standardised features onto their directions of greatest variance."""

    variance: float
    most: int

    def fit(self, x: Array, y: Array, *, groups: Array, seed: int) -> Self:
        from sklearn.decomposition import PCA

        found = PCA(svd_solver="full").fit(x)
        shares = np.cumsum(found.explained_variance_ratio_)
        enough = int(np.searchsorted(shares, self.variance - 1e-12)) + 1
        self.components_ = found.components_[: min(enough, self.most)]
        return self

    def transform(self, x: Array) -> Array:
        return x @ self.components_.T
