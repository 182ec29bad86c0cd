"""Replace patients' names by numbers before results are shared, and restore them from the data."""

import dataclasses
import re
import weakref
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...base.errors import Failure, Notice
from ...data.catalog import CATALOG
from ...data.dataset import Dataset
from ...data.info import DatasetInfo
from ...data.pseudonyms import Pseudonyms, is_numbered, is_public
from ...evaluation.result import Result
from ...method import Method
from ..entries import Entry
from ..experiment import Experiment
from ..walk import Held, among, rebuilt
from .setup import Setup

# The reading options whose values are the names of files, patients or variables.
_NAMING_OPTIONS = ("labels", "subjects", "roles", "variable", "review")
_NO_REASON = "The reason is left out, since it may name patients."

# Pages ask on every rerun, and each new copy would recompute its significance tests.
_copies = weakref.WeakKeyDictionary[Any, Any]()


def anonymised(results: Held, real_names: bool = False) -> Held:
    """A copy with numbered patients and recordings, and without recording dates.

    `results` is a study, a part of one or a tuple of parts. The scores do not change. If nothing
    needs hiding, or with `real_names`, `results` itself is returned.
    """
    if real_names:
        return results
    if not dataclasses.is_dataclass(results):
        return rebuilt(results, _Anonymiser(results).hidden)
    if results not in _copies:
        copy = rebuilt(results, _Anonymiser(results).hidden)
        # A value that refers to its own weak key would never be released.
        _copies[results] = None if copy is results else copy
    return _copies[results] or results


def holds_own_data(results: object) -> bool:
    """Whether any result is on data that is neither public nor simulated."""
    return not all(
        is_public(name, notices)
        for info, notices in _notices_by_data(results).items()
        for name in (info.name, info.scored_name)
    )


def with_names_of(results: Held, dataset: Dataset) -> Held:
    """Restore the real names in the results that were computed on exactly this dataset."""
    now = DatasetInfo.of(dataset)
    saved = {r.info for r in among(results, Result) if r.info.same_order(now)}
    infos = {info: _named_as(info, now) for info in saved}
    names = {info.scored_name: now.scored_name for info in saved}

    def named(value: Any) -> Any:
        if isinstance(value, Method):
            return _chosen_on(value, lambda name: names.get(name, name))
        if isinstance(value, Result):
            return _changed(
                value, info=infos.get(value.info, value.info), method=named(value.method)
            )
        return value

    return rebuilt(results, named)


class _Anonymiser:
    def __init__(self, results: object) -> None:
        self._notices = _notices_by_data(results)
        self._names = Pseudonyms(self._notices.items())
        self._infos = {info: self._names.info(info, n) for info, n in self._notices.items()}
        self._entries: dict[Entry, Entry] = {}
        self._paths: dict[str, str] = {}
        self._unsafe_reasons: set[str] = set()
        placed = [pair for experiment in among(results, Experiment) for pair in experiment.placed]
        infos = {entry: outcome.info for entry, outcome in placed if isinstance(outcome, Result)}
        for entry, outcome in placed:
            if entry not in self._entries:
                self._entries[entry] = self._entry(entry, infos.get(entry))
            if isinstance(outcome, Failure) and entry not in infos and entry.source not in CATALOG:
                # The data was never read, so its names cannot be recognised in a message.
                self._unsafe_reasons.add(outcome.reason.statement)

    def hidden(self, value: Any) -> Any:
        match value:
            case Result():
                return self._result(value)
            case Entry():
                return self._entries[value]
            case Setup():
                return self._setup(value)
            case Method():
                return _chosen_on(value, self._dataset)
            case Notice() if self._names.datasets:
                return self._notice(value)
        return value

    def _result(self, result: Result) -> Result:
        info, method = self._infos[result.info], result.method and self.hidden(result.method)
        if info is result.info:
            return _changed(result, method=method)
        return replace(
            result,
            # Predictions made elsewhere are named after their file.
            name=result.name if method else self._names.without_patients(result.name),
            info=info,
            method=method,
            data_warnings=tuple(dict.fromkeys(map(self._notice, result.data_warnings))),
            method_warnings=tuple(map(self._notice, result.method_warnings)),
        )

    def _notice(self, text: str) -> Notice:
        notice = Notice.of(text)
        statement = notice.statement
        for reason in self._unsafe_reasons:
            statement = statement.replace(reason, _NO_REASON)
        renamed = {old.title: new.title for old, new in self._entries.items()} | self._paths
        for old in sorted(renamed, key=len, reverse=True):
            statement = renamed[old].join(re.split(rf"(?<!\w){re.escape(old)}(?!\w)", statement))
        return self._names.notice(notice.update(statement=statement))

    def _dataset(self, name: str) -> str:
        if name in self._names.datasets or name in CATALOG:
            return self._names.datasets.get(name, name)
        return self._names.hide_dataset(name)

    def _setup(self, setup: Setup) -> Setup:
        names, subject = self._names, setup.subject
        if subject and (setup.data not in CATALOG or setup.data in names.datasets):
            subject = names.patients.get(subject)
        hidden = setup.update(
            # The dashboard's handle for a dataset is a hash, so it can stay.
            data=names.datasets.get(setup.data, setup.data),
            test=setup.test and names.datasets.get(setup.test, setup.test),
            task=names.without_patients(setup.task),
            test_task=setup.test_task and names.without_patients(setup.test_task),
            subject=subject,
            method=self.hidden(setup.method),
        )
        return setup if hidden == setup else hidden

    def _entry(self, entry: Entry, info: DatasetInfo | None) -> Entry:
        if is_public(info.name, self._notices[info]) if info else entry.source in CATALOG:
            return entry
        names = self._names
        old = info.name if info else Path(entry.source or entry.name).name
        new = names.datasets[old] if info else names.unread_dataset(old)
        if entry.source and entry.source != old:
            self._paths[entry.source] = new
        options = {k: v for k, v in entry.options.items() if k not in _NAMING_OPTIONS}
        subjects = set(info.subjects) if info else {options.get("subject")}
        subject = subjects.pop() if len(subjects) == 1 else None
        number = names.patients.get(subject or "", "a patient")
        if options.get("subject"):
            options["subject"] = number
        options = {k: names.text(v) if isinstance(v, str) else v for k, v in options.items()}

        def hidden(label: str, taken: list[str]) -> str:
            if subject:
                label = re.sub(rf"(?<=[ =]){re.escape(subject)}(?=$|[ @])", lambda _: number, label)
            label = names.text(label)
            label = names.hide_dataset(label) if names.mentions_patient(label) else label
            return f"{label} ({len(taken) + 1})" if label in taken else label

        # The subject is replaced first, unless it is already a number.
        subject = None if is_numbered(subject) else subject
        others = self._entries.values()
        return Entry(
            name=hidden(entry.name, [other.name for other in others]),
            title=hidden(entry.title, [other.title for other in others]),
            source=entry.source and new,
            options=options,
        )


def _notices_by_data(results: object) -> dict[DatasetInfo, list[str]]:
    notices: dict[DatasetInfo, list[str]] = defaultdict(list)
    for result in among(results, Result):
        notices[result.info] += result.data_warnings
    return notices


def _named_as(saved: DatasetInfo, now: DatasetInfo) -> DatasetInfo:
    """`now`, but with the saved seizure times, from which the saved scores were computed."""
    by_windows = {whole.windows: whole for whole in now.wholes}
    wholes = tuple(
        replace(old, name=new.name, subject=new.subject, file=new.file, started=new.started)
        for old in saved.wholes
        for new in [by_windows.get(old.windows, old)]
    )
    return replace(now, wholes=wholes)


def _chosen_on(method: Method, renamed: Callable[[str], str]) -> Method:
    chosen_on = {path: renamed(name) for path, name in method.chosen_on.items()}
    return method if chosen_on == method.chosen_on else method.update(chosen_on=chosen_on)


def _changed(value: Any, **fields: Any) -> Any:
    """A copy with these fields; or if none differs, `value` itself with its cached properties."""
    is_same = all(new is getattr(value, name) for name, new in fields.items())
    return value if is_same else replace(value, **fields)
