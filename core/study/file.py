"""A study file: the setup and a whole comparison, so that it opens without computing."""

from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

from .. import __version__, disk, formats
from ..comparison import Comparison
from ..data.dataset import Dataset
from ..data.info import DatasetInfo, SecondDataset
from ..data.wholes import Whole
from ..evaluation.audit import Step
from ..evaluation.predictions import Predictions
from ..evaluation.protocol import Protocol
from ..evaluation.result import FoldReport, Result
from ..events.rules import Rule
from ..learning.search import Search
from ..method import Axis, Method
from .setup import Setup

_PLAIN = (
    "name", "grouping", "n_groups", "is_probability", "seconds",
)  # fmt: skip
_NOTICES = ("data_warnings", "method_warnings")


@dataclass(frozen=True, eq=False)
class Study:
    """A saved comparison.

    Attributes:
        setup: The dataset, task, method and protocol that were chosen.
        comparison: Every result, verdict and audit.
    """

    setup: Setup
    comparison: Comparison

    @property
    def info(self) -> DatasetInfo:
        """What is known of the data that the results were computed on."""
        return self.comparison.reference.info

    @property
    def scene(self) -> DatasetInfo:
        """The released name of `info`."""
        return self.info

    def difference_from(self, dataset: Dataset) -> str | None:
        """A sentence if `dataset` is not the data that the results were computed on."""
        saved, now = self.info, DatasetInfo.of(dataset)
        if saved.digest != now.digest:
            return (
                f"The study was saved on other data ({saved.name}, digest {saved.digest[:8]}) than "
                f"is loaded ({now.name}, digest {now.digest[:8]})."
            )
        if not saved.same_order(now) or (saved.recordings, saved.classes, saved.subjects) != (
            now.recordings,
            now.classes,
            now.subjects,
        ):
            return "The study was saved on these samples, but with other names, order or subjects."
        return None

    def to_json(self) -> str:
        """The text of a study file."""
        comparison = self.comparison
        infos: list[DatasetInfo] = []

        def plain(result: Result) -> dict[str, Any]:
            if result.info not in infos:
                infos.append(result.info)
            return _result_to_json(result) | {"scene": infos.index(result.info)}

        content = {
            "saved_by": __version__,
            "setup": self.setup.model_dump(mode="json"),
            "results": [plain(result) for result in comparison.results],
            "repeated": [plain(result) for result in comparison.repeated],
            "final": [plain(result) for result in comparison.final],
            "audits": {
                name: [[step.label, plain(step.result)] for step in steps]
                for name, steps in comparison.audits.items()
            },
            "failures": dict(
                zip(
                    comparison.failures,
                    formats.pack_notices(comparison.failures.values()),
                    strict=True,
                )
            ),
            "variants_tried": comparison.variants_tried,
        }
        return formats.seal("study", content | {"scenes": [asdict(info) for info in infos]})

    @classmethod
    def from_json(cls, text: str | bytes, name: str = "The study") -> "Study":
        """Read the text of a study file, of any version. Errors call it `name`."""
        with formats.unsealed("study", text, name) as content:
            saved = formats.with_tuples(content)
            infos = [_info_from_json(info) for info in saved["scenes"]]

            def result(plain: dict[str, Any]) -> Result:
                return _result_from_json(plain, infos[plain["scene"]])

            comparison = Comparison(
                tuple(map(result, saved["results"])),
                tuple(map(result, saved["repeated"])),
                dict(
                    zip(
                        saved["failures"],
                        formats.unpack_notices(saved["failures"].values()),
                        strict=True,
                    )
                ),
                {
                    method: tuple(Step(label, result(plain)) for label, plain in steps)
                    for method, steps in saved["audits"].items()
                },
                tuple(map(result, saved["final"])),
                saved["variants_tried"],
            )
            if not comparison.results:
                raise ValueError("it holds no results")
            return cls(
                Setup(**saved["setup"] | {"method": Method.from_saved(saved["setup"]["method"])}),
                comparison,
            )

    def save(self, path: str | Path) -> None:
        """Write a study file, which `load_study` and the dashboard open."""
        disk.write_file(path, self.to_json())


def _info_from_json(plain: dict[str, Any]) -> DatasetInfo:
    test = plain.get("test")
    wholes = tuple(Whole(**whole) for whole in plain.get("wholes", ()))
    return replace(DatasetInfo(**plain), test=test and SecondDataset(**test), wholes=wholes)


def _result_to_json(result: Result) -> dict[str, Any]:
    return {
        **{name: getattr(result, name) for name in _PLAIN},
        **{name: formats.pack_notices(getattr(result, name)) for name in _NOTICES},
        "method": result.method and result.method.model_dump(mode="json"),
        "protocol": result.protocol.model_dump(mode="json"),
        "by_recording": _packed(result.by_recording),
        "by_row": _packed(result.by_row),
        "folds": [_fold_to_json(fold) for fold in result.folds],
        "search": _search_to_json(result.search),
    }


def _result_from_json(plain: dict[str, Any], info: DatasetInfo) -> Result:
    return Result(
        **{name: plain[name] for name in _PLAIN},
        data_warnings=formats.unpack_notices(plain["data_warnings"]),
        method_warnings=formats.unpack_notices(plain["method_warnings"]),
        method=plain["method"] and Method.from_saved(plain["method"]),
        protocol=Protocol(**plain["protocol"]),
        info=info,
        by_recording=_unpacked(plain["by_recording"]),
        by_row=_unpacked(plain["by_row"]),
        folds=tuple(map(_fold_from_json, plain["folds"])),
        search=_search_from_json(plain["search"]),
    )


def _fold_to_json(fold: FoldReport) -> dict[str, Any]:
    return vars(fold) | {
        "search": _search_to_json(fold.search),
        "rule": fold.rule and vars(fold.rule),
    }


def _fold_from_json(plain: dict[str, Any]) -> FoldReport:
    rule = Rule(**plain["rule"]) if plain.get("rule") else None
    return replace(FoldReport(**plain), search=_search_from_json(plain["search"]), rule=rule)


def _packed(predictions: Predictions) -> dict[str, Any]:
    return {
        field.name: formats.pack(getattr(predictions, field.name)) for field in fields(Predictions)
    }


def _unpacked(plain: dict[str, Any]) -> Predictions:
    return Predictions(**{name: formats.unpack(array) for name, array in plain.items()})


def _search_to_json(search: Search | None) -> dict[str, Any] | None:
    if search is None:
        return None
    return vars(search) | {"axes": [axis.model_dump(mode="json") for axis in search.axes]}


def _search_from_json(plain: dict[str, Any] | None) -> Search | None:
    if plain is None:
        return None
    return Search(tuple(Axis(**axis) for axis in plain["axes"]), plain["points"], plain["losses"])
