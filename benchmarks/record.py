"""Record the scores that Overview and the papers' views show. It needs bonn, bern50 and PyTorch.

With the names of presets, only those papers' specification curves are run again.
"""

import sys

from core.data.datasets.loading import load_named
from core.papers import PAPERS, QUICK_DATA
from core.papers.findings import CURVES, RECORD, each_findings, recordable, recorded_curves
from core.papers.presets import BASELINE
from core.papers.readings import specification_curve

from .timing import empty_cache

if __name__ == "__main__":
    with empty_cache():
        *_, fresh = each_findings(recordable(), BASELINE)
        if missing := ", ".join(sorted(recordable().keys() - fresh.claims.keys())):
            sys.exit(f"Nothing was written, since these could not run: {missing}.")
        curves = recorded_curves() | {
            name: specification_curve(name, load_named(QUICK_DATA[name]))
            for name in sys.argv[1:] or PAPERS
        }
    RECORD.write_text(fresh.model_dump_json(indent=1) + "\n", "utf-8")
    CURVES.write_text("".join(f"{curves[name].model_dump_json()}\n" for name in PAPERS), "utf-8")
