import subprocess
import sys

from tests.helpers import ROOT


def test_pandas_is_whole_before_any_visitor_draws():
    script = "import sys, ui.shell; sys.exit('pandas' not in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
