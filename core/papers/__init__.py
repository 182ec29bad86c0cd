"""The papers, as presets. Only their claims are stored; every other figure is computed."""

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

__all__ = ["PAPERS", "Paper"]
