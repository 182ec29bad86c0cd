"""SeizureLab installed outside the checkout. `make package` runs this, since it needs pip."""

import json
import subprocess
import sys
import venv
import zipfile

import pytest
from playwright.sync_api import expect

from tests.helpers import ROOT, write_scalp
from tests.project.test_import_names import ONE_PACKAGE, ORDERS

LIBRARY_USE = """
import importlib.util
from seizurelab import core

with core.workers(2):
    print(core.evaluate(core.load("simulated", "O:S"), "baseline").n)
print([name for name in ("app", "pages", "tests", "ui") if importlib.util.find_spec(name)])
"""


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, with_pip=True)
    return folder / ("Scripts" if sys.platform == "win32" else "bin")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def test_the_wheel_installs_one_package_and_its_alias(wheel):
    tops = {name.partition("/")[0] for name in zipfile.ZipFile(wheel).namelist()}
    assert {top for top in tops if not top.endswith(".dist-info")} == {"seizurelab", "core.py"}


def test_the_wheel_holds_the_detector_and_its_model_card(wheel):
    needed = {"seizurelab/core/prediction/detector.json", "seizurelab/docs/detector.md"}
    assert needed <= set(zipfile.ZipFile(wheel).namelist())


@pytest.mark.parametrize("origin", ["wheel", "git", "editable"])
def test_the_installed_command_opens_the_dashboard(origin, wheel, scripts, start, tmp_path):
    def run(program, *arguments):
        return subprocess.check_output([scripts / program, *arguments], cwd=tmp_path, text=True)

    run("pip", "uninstall", "--yes", "seizurelab")
    origins = {"wheel": [wheel], "git": [f"git+{ROOT.as_uri()}"], "editable": ["--editable", ROOT]}
    run("pip", "install", "--quiet", *origins[origin])
    described = run("python", "-m", "core", "info", "simulated", "--json")
    assert json.loads(described)["n_recordings"] == 200
    for first, second in ORDERS:
        run("python", "-c", ONE_PACKAGE.format(first=first, second=second))
    assert run("python", "-c", LIBRARY_USE).split() == ["80", "[]"]
    # The user's own packages may have the names of ours.
    for name in ("core", "pages", "ui"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "__init__.py").write_text("raise ImportError('This is not SeizureLab')")
    assert run("python", "-c", LIBRARY_USE).split()[0] == "80"
    write_scalp(tmp_path / "eeg", 1, seconds=60, seizures=None).rename(tmp_path / "night.edf")
    run("seizurelab", "detect", "night.edf", "night.tsv")
    assert (tmp_path / "night.tsv").read_text().startswith("onset\tduration\t")
    if origin != "editable":
        # These need the templates, which a build could leave out.
        exports = "--report", "report.html", "--slides", "talk.pptx"
        run("seizurelab", "compare", "simulated", "--method", "baseline", *exports)

    user = start(command=[scripts / "seizurelab"], cwd=tmp_path)
    user.visit()
    user.sees("Is this a seizure?")
    user.visit("classifiers?method=baseline")
    user.sees("Amplitude baseline scores")
    expect(user.chart("ROC curve")).to_be_visible()
    # Only our config hides this, so it shows that the config was found.
    expect(user.page.get_by_test_id("stAppDeployButton")).to_have_count(0, timeout=1)
