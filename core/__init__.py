"""SeizureLab's core: compare ways to classify epileptic EEG. Only `__all__` is public."""

import importlib.util
import inspect
import sys
from importlib.machinery import ModuleSpec
from pathlib import Path
from typing import Any

if __name__ == "core":
    # Only an alias. The package's own name, which pickles and workers use, is seizurelab.core.
    _parent = importlib.util.module_from_spec(ModuleSpec("seizurelab", None, is_package=True))
    _parent.__path__.append(str(Path(__file__).parents[1]))
    sys.modules.setdefault("seizurelab", _parent)
    sys.modules["core"] = importlib.import_module("seizurelab.core")

from .base.errors import checking_calls
from .runtime import alias  # noqa: F401 - does the same for the modules inside

__version__ = "0.1.0"

# Each is imported when first used, so that the command line and the pages start quickly.
_HOMES = {
    "api.analysis": (
        "compare", "count_fits", "detect", "evaluate", "feature_table", "from_arrays", "from_mne",
        "load", "load_model", "load_study", "predict", "preset", "sweep", "train",
    ),
    "api.feature_extractor": ("FeatureExtractor",),
    "api.progress_display": ("show_progress",),
    "data.dataset": ("Dataset",),
    "base.errors": ("InputError",),
    "evaluation.protocol": ("Protocol",),
    "api.extending": ("add_classifier", "add_feature", "add_method", "load_plugin"),
    "method": ("Axis", "Method", "Tuning", "part"),
    "base.parts": ("Param",),
    "runtime.parallel": ("workers",),
    "api.studies": (
        "ablate", "benchmark", "draw", "run_study", "save_figures", "transfer", "with_titles",
        "write_up",
    ),
}  # fmt: skip
# Their functions can take long. The command line imports them directly, and has a bar of its own.
_SHOWING_PROGRESS = ("api.analysis", "api.studies")

__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            public = getattr(importlib.import_module(f".{home}", __name__), name)
            if inspect.isfunction(public):
                if home in _SHOWING_PROGRESS:
                    display = importlib.import_module(".api.progress_display", __name__)
                    public = display.displaying_progress()(public)
                public = checking_calls(public)
                # Pickle finds a function by its module and name.
                public.__module__ = __name__
            globals()[name] = public
            return public
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
