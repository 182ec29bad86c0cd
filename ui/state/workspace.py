"""Save and restore the owner's leaderboard, edited methods, locks and reviews across restarts.

Results are not saved here. They are recomputed from the cached folds.
"""

import json
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any
from weakref import WeakKeyDictionary

from core.base.errors import InputError
from core.base.text import plural
from core.data.signature import Signature
from core.evaluation.lock import LockedSet
from core.evaluation.result import Result
from core.experiments.comparing import distinctly_named
from core.experiments.study.file import Study
from core.method import Method
from core.papers.presets import PRESETS, is_unedited_preset
from core.prediction.decisions import Decisions
from core.runtime.cache import fingerprint

from .board import board
from .datasets import Source
from .decisions import decision_log
from .locks import Lock, locks
from .server import is_hosted
from .session import refuse, session
from .setup import add_variants, note_draft, user_methods
from .staged import NewRecordings
from .state_files import Item, StateFiles, workspace_folder
from .visitor import VisitorResource, visitor

# The owner's tabs run in threads of their own.
_file_lock = threading.Lock()
_study_texts: WeakKeyDictionary[Result, str] = WeakKeyDictionary()


@dataclass
class _Workspace(VisitorResource):
    # None until it has been restored.
    files: StateFiles | None = None
    # Every run saves, so a recording's decisions are serialised again only once they are replaced.
    serialised: dict[Signature, tuple[Decisions, Any]] = field(default_factory=dict)


def restore() -> None:
    """Restore the saved work, once, on the owner's first visit."""
    if is_hosted():
        return
    workspace, restored = visitor().resource(_Workspace), _Restored()
    with _file_lock:
        if workspace.files:
            return
        files = StateFiles(workspace_folder())
        problems = files.read(restored.take)
        restored.put_in_place()
        workspace.files = files
    if problems:
        refuse(
            f"{plural(len(problems), 'item')} of your earlier work could not be restored, and "
            f"will stay in {files.folder}. {problems[0]}"
        )


def save() -> None:
    note_draft()
    if is_hosted() or not (files := visitor().resource(_Workspace).files):
        return
    try:
        with _file_lock:
            files.write(dict(_items()))
    except OSError as error:
        problem = (
            f"Your leaderboard, methods, locks and reviews cannot be saved in {files.folder} "
            f"({error.strerror}). Set SEIZURELAB_STATE to a folder that you can write to."
        )
        if all(message.text != problem for message in session().messages):
            refuse(problem)


def _items() -> Iterator[tuple[str, Item]]:
    def item(kind: str, identity: object, **fields: Any) -> tuple[str, Item]:
        return f"{kind}-{fingerprint(identity)[:16]}", {"kind": kind, **fields}

    for kind, methods in (("row", list(board().methods.values())), ("variant", user_methods())):
        for place, method in enumerate(methods):
            saved = _method_to_json(method)
            yield item(kind, saved, place=place, method=saved)
    if board().first is not None:
        yield item(
            "board", None, first=board().first, mine=board().mine, unasked=sorted(board().unasked)
        )
    for data, scores in list(board().scores.items()):
        if scores.seen or scores.n_tried or scores.outside or scores.final:
            tried = {
                "seen": sorted(scores.seen),
                "tried": sorted(scores.tried),
                "earlier": scores.tried_earlier,
                "dataset": scores.identity,
            }
            yield item("tried", data, data=data, unlocked_data=scores.unlocked_data, **tried)
        for kind, results in (("imported", scores.outside), ("final", scores.final.values())):
            for place, result in enumerate(list(results)):
                identity = data, result.name, result.method and result.method.key
                yield item(kind, identity, data=data, place=place, study=_study_text(result))
    for lock in list(locks()):
        yield item(
            "lock",
            sorted(lock.marks),
            marks=sorted(lock.marks),
            is_on=lock.is_on,
            names=sorted(lock.hidden.names),
            samples=sorted(lock.hidden.samples),
            scorings=list(lock.scorings),
            unlocks=lock.unlocks,
            variants_before=lock.variants_before,
        )
    for signature, decisions in list(decision_log().by_signature.items()):
        saved = _decisions_to_json(signature, decisions)
        yield item("decisions", signature, signature=signature, decisions=saved)
    if (scanned := visitor().resource(NewRecordings)).source and scanned.is_under_review:
        yield item("reviewing", None, source=scanned.source.to_note())


class _Restored:
    """Files are read in any order, so items of ordered lists are held until all have been read."""

    def __init__(self) -> None:
        self.listed: list[tuple[int, str, str, Any]] = []

    def take(self, item: Item) -> None:
        match kind := item["kind"]:
            case "row" | "variant":
                self.listed.append((item["place"], kind, "", _method_from_json(item["method"])))
            case "imported" | "final":
                (result,) = Study.from_json(item["study"], "Its result").results
                self.listed.append((item["place"], kind, item["data"], result))
            case "board":
                board().first, board().mine = item["first"], item["mine"]
                board().unasked = set(item.get("unasked", ()))
            case "tried":
                scores = board().on(item["data"])
                scores.seen |= set(item["seen"])
                scores.tried |= set(item.get("tried", ()))
                scores.tried_earlier = max(scores.tried_earlier, item["earlier"])
                scores.unlocked_data = item["unlocked_data"]
                scores.identity = item.get("dataset", "")
            case "lock":
                hidden = LockedSet(frozenset(item["names"]), frozenset(item["samples"]))
                uses = list(item["scorings"]), item["unlocks"], item["variants_before"]
                locks().restore(Lock(set(item["marks"]), item["is_on"], hidden, *uses))
            case "decisions":
                decision_log().restore(item["signature"], Decisions(**item["decisions"]))
            case "reviewing":
                scanned = visitor().resource(NewRecordings)
                scanned.source, scanned.is_under_review = Source.from_note(item["source"]), True
            case _:
                raise InputError(
                    f"It contains a {kind}, which needs a newer version of SeizureLab."
                )

    def put_in_place(self) -> None:
        listed = sorted(self.listed, key=itemgetter(0))
        rows = distinctly_named(value for _, kind, _, value in listed if kind == "row")
        board().methods = {method.name: method for method in rows}
        for _, kind, data, value in listed:
            if kind == "variant":
                add_variants([value])
            elif kind == "imported":
                board().add_imported(value, data)
            elif kind == "final":
                board().on(data).add_final(value)


def _method_to_json(method: Method) -> Any:
    """A preset is saved by name, so that it picks up changes in later versions."""
    if is_unedited_preset(method):
        return method.name
    return json.loads(method.to_json())


def _method_from_json(saved: Any) -> Method:
    if not isinstance(saved, str):
        return Method.from_json(json.dumps(saved), saved["name"])
    if saved not in PRESETS:
        raise InputError(f"There is no preset {saved!r}. Load its plugin.")
    return PRESETS[saved]


def _decisions_to_json(signature: Signature, decisions: Decisions) -> Any:
    serialised = visitor().resource(_Workspace).serialised
    if signature not in serialised or serialised[signature][0] is not decisions:
        serialised[signature] = decisions, decisions.model_dump(mode="json")
    return serialised[signature][1]


def _study_text(result: Result) -> str:
    if result not in _study_texts:
        _study_texts[result] = Study.of(result).to_json(real_names=True)
    return _study_texts[result]
