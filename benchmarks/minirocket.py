"""MiniRocket on given folds. It runs in an environment of its own, since aeon pins older NumPy."""

import json
import sys
import time

import numpy as np
from aeon.classification.convolution_based import MiniRocketClassifier

if __name__ == "__main__":
    given = np.load(sys.argv[1])
    x, y = given["x"], given["y"]
    # Compiling is not counted.
    MiniRocketClassifier().fit(x[::20], y[::20]).predict(x[:2])
    started, right = time.perf_counter(), 0
    for train, test in zip(given["train"], given["test"], strict=True):
        model = MiniRocketClassifier(random_state=0, n_jobs=1).fit(x[train], y[train])
        right += int((model.predict(x[test]) == y[test]).sum())
    print(json.dumps([right / len(y), time.perf_counter() - started]))
