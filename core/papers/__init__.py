"""The papers, as presets. Only their claims are stored; every other figure is computed."""

from ..data.catalog import CATALOG
from . import ewt_svm, fdm_ann, gabani, hussain, sriraam
from .paper import Paper

PAPERS: dict[str, Paper] = {
    paper.method.name: paper
    for paper in (
        hussain.PAPER,
        gabani.PAPER,
        ewt_svm.PAPER,
        sriraam.PAPER,
        fdm_ann.PAPER,
        fdm_ann.CUMULANT,
    )
}

# The quickest real form of each paper's data.
QUICK_DATA = {name: CATALOG[p.dataset].subset or p.dataset for name, p in PAPERS.items()}

__all__ = ["PAPERS", "QUICK_DATA", "Paper"]
