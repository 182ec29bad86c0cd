"""The classifiers that chapter 2 of Jain et al. 2020 surveys, in its order."""

from . import (
    cadfes,
    cnn,
    cumulant_lsda,
    dtcwt_anfis,
    emd_entropy,
    emd_tkeo,
    ewt_ctm,
    ssa_autoencoder,
    vmd_stacking,
)

SURVEYED = {
    module.PAPER.method.name: module.PAPER
    for module in (
        dtcwt_anfis,
        emd_entropy,
        cadfes,
        ssa_autoencoder,
        cnn,
        vmd_stacking,
        ewt_ctm,
        emd_tkeo,
        cumulant_lsda,
    )
}
# True of each, unless it says otherwise.
SHARED_ASSUMPTION = (
    "Unless said otherwise: channel x, the whole recording, standardised features, the Medium "
    "Gaussian SVM, and as the published test plain 10-fold, which splits a recording's segments."
)
