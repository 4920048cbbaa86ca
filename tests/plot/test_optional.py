import subprocess
import sys

from tests.helpers import ROOT

SCRIPT = """
import sys
import skcircular
assert "matplotlib" not in sys.modules
sys.modules["matplotlib"] = None
page = skcircular.report.analyze([1.0, 1.1, 1.3, 1.4]).to_html()
assert "<table>" in page and "<img" not in page and "plot extra" in page
try:
    skcircular.plot.plot_rose([1.0])
except ImportError as error:
    print(error)
"""


def test_matplotlib_is_needed_only_to_draw():
    run = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=ROOT, capture_output=True, text=True
    )
    assert "skcircular[plot]" in run.stdout, run.stderr
