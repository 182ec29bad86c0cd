"""Follow docs/tutorial.md in Chromium, and retake its screenshots and the README's.

Run it with `make pictures`. The dashboard starts with no data, as it does for a newcomer, so the
pictures show no real EEG.
"""

import io
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, User, launch_chromium
from tests.helpers import ROOT, free_port

DOCS = ROOT / "docs"
SCREEN = {"width": 1280, "height": 900}


def take(user, name):
    """Save the screen with a 256-colour palette, which makes the file less than half the size."""
    user.finish()
    # Move off the last control, so that its tooltip and focus ring are not in the picture.
    user.page.mouse.move(SCREEN["width"] - 200, 0)
    user.page.evaluate("document.activeElement.blur()")
    user.main.evaluate("main => main.scrollTo(0, 0)")
    user.page.wait_for_timeout(1000)
    picture = Image.open(io.BytesIO(user.page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        DOCS / name, optimize=True
    )


def write_practice_files(folder, environment):
    """Run the tutorial's Python example in `folder`."""
    tutorial = (DOCS / "tutorial.md").read_text("utf-8")
    example = re.search(r"```python\n(.*?)```", tutorial, re.DOTALL)[1]
    variables = os.environ | environment | {"PYTHONPATH": str(ROOT)}
    subprocess.run([sys.executable, "-c", example], cwd=folder, env=variables, check=True)
    return folder / "practice"


def follow_tutorial(user, practice, downloads):
    user.visit()
    take(user, "overview.png")

    user.go("Comparison")
    user.chart("Held-out accuracy").wait_for()
    take(user, "pictures/leaderboard.png")

    user.tab("Significance")
    user.chart("Significant differences").wait_for()
    take(user, "pictures/significance.png")

    user.go("Classifiers")
    user.finish()
    user.choose("Kernel", "gaussian")
    user.sees("The change")
    take(user, "pictures/setting.png")
    user.press("Add to the leaderboard")
    user.finish()

    user.go("Data")
    user.tab("Your own data")
    user.upload(practice)
    user.type("Sampling rate (Hz)", "173.61")
    user.sees("Read 80 recordings")
    take(user, "pictures/own-data.png")
    user.press("Use this data")

    user.go("Comparison")
    user.finish()
    user.tab("Export")
    take(user, "pictures/export.png")
    user.download("Report", downloads)

    user.go("Predict")
    user.press("Try it on simulated scalp EEG")
    user.sees("possible seizures")
    take(user, "pictures/detector.png")


def main():
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        environment = {
            f"SEIZURELAB_{kind}": str(folder / kind.lower()) for kind in ("DATA", "CACHE", "STATE")
        }
        # Nothing may be downloaded, even by a stray click.
        environment["SEIZURELAB_MIRROR"] = f"http://127.0.0.1:{free_port()}"
        practice = write_practice_files(folder, environment)
        with Server(**environment) as server:
            user = User(launch_chromium(playwright), server.url, viewport=SCREEN)
            follow_tutorial(user, practice, folder)


if __name__ == "__main__":
    main()
