"""Train the ready detector, and write its weights: `make detector SAMPLES=FOLDER`."""

import json
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import core
from core.data.datasets.scalp import scalp_recording
from core.prediction.model import Model, train
from core.prediction.predictor import TrainingData
from core.prediction.ready_detector import WEIGHTS
from core.prediction.training_hashes import TrainingHashes

from . import data

# What the detector gave on a simulated recording when it was built. A test repeats it.
CHECK = Path(__file__).parents[2] / "tests/prediction/detector_check.json"
METHOD = (
    core.preset("recommended-continuous")
    .with_parts(events="false-alarm-rate")
    .with_values({"events.folds": data.N_GROUPS})
)


def build(folder: Path) -> Model:
    chosen = [example for example in data.examples(folder) if example.is_for_training]
    model = train(data.as_dataset(chosen), METHOD)
    recorded = (example.recording for example in chosen if example.kind == data.AS_RECORDED)
    return replace(
        _without_rows(model),
        training_data=tuple(TrainingData(*source) for source in data.CREDITS.items()),
        # The pooled score mixes sites and derived recordings, and its threshold saw all of them.
        held_out="the scores by site in its model card, docs/detector.md",
        # So that its own training files are never scored as if they were new.
        seen=TrainingHashes.of_openings(recorded),
        warnings=(),
    )


def _without_rows(model: Model) -> Model:
    """Replace the training rows with three that have only each column's median and SD.

    The trees are restored from their weights. Loading needs the medians to fill undefined values,
    and the SDs to judge a drift of the features.
    """
    values = model.table.values
    steps = np.sqrt(1.5) * np.array([[-1], [0], [1]])
    summary = np.nanmedian(values, axis=0) + steps * np.nanstd(values, axis=0)
    table = replace(model.table, values=summary, recording=np.arange(3))
    return replace(model, table=table, y=np.array([0, 0, 1]), groups=np.arange(3))


def check_probabilities(model: Model) -> list[float]:
    """The model's probabilities on simulated EEG, through every step from signal to score."""
    recording = scalp_recording(patient=7, run=1, seconds=200, n_seizures=1)
    result = core.predict(model, core.Dataset("check", (recording,)))
    return result.timelines[0].positive.round(4).tolist()


if __name__ == "__main__":
    if len(sys.argv) != 2 or not all((Path(sys.argv[1]) / s).is_dir() for s in data.CREDITS):
        sys.exit(f"Give a folder that holds {', '.join(data.CREDITS)}, as SAMPLES=FOLDER.")
    WEIGHTS.write_text(build(Path(sys.argv[1])).to_json(), encoding="utf-8")
    saved = core.load_model(WEIGHTS)
    CHECK.write_text(json.dumps(check_probabilities(saved)) + "\n", encoding="utf-8")
    print(f"Wrote {WEIGHTS.name}, {WEIGHTS.stat().st_size / 1e6:.2f} MB, with {saved.rule}.")
