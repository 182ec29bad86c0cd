"""Copies of results in which methods and datasets have their titles in place of short names."""

import weakref
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ..data.catalog import CATALOG, task_in_words
from ..evaluation.result import Result
from ..experiments.comparison import Comparison
from ..experiments.entries import Entry
from ..experiments.experiment import Experiment
from ..experiments.study.file import Study
from ..experiments.walk import Held, among, rebuilt
from ..method import Method
from ..papers.presets import TITLES, title_of, title_of_form, title_of_name

# Each result has one copy, so that its significance tests and figures are computed once.
_copies = weakref.WeakKeyDictionary[Any, Any]()


def titled(results: Held) -> Held:
    """A copy for people to read. Study files, JSON and scripts are made from the original."""
    if isinstance(results, Result | tuple):
        return _titled(results)
    if results not in _copies:
        copy = _titled(results)
        # A value that refers to its own weak key would never be released.
        _copies[results] = None if copy is results else copy
    return _copies[results] or results


def titled_entry(entry: Entry) -> Entry:
    """The entry with a declared task, such as O:S, in words. A user's own title is kept."""
    name, task, *_ = *entry.name.split("@"), ""
    if not (declared := CATALOG.get(name)) or not task or not (words := task_in_words(name, task)):
        return entry
    return entry.update(
        title=entry.title.replace(f"{declared.title} {task}", f"{declared.title} ({words})", 1)
    )


def _titled(results: Any) -> Any:
    if isinstance(results, Study):
        experiments = tuple(map(titled, results.experiments))
        return replace(results, comparison=titled(results.comparison), experiments=experiments)
    # A row of an experiment spans datasets, so it keeps one title in all the method's forms.
    namers = [title_of] if list(among(results, Experiment)) else [title_of_form, title_of]
    pending = (name for comparison in among(results, Comparison) for name in comparison.pending)
    without_results = TITLES | {name: title_of_name(name) for name in pending}
    for namer in namers:
        titles = {leaf.name: _title(leaf, namer) for leaf in among(results, Result, Method)}
        if len(set(titles.values())) == len(titles):
            return rebuilt(results, partial(_leaf, namer=namer), without_results)
    # One of the user's rows has a preset's title, so only the short names are distinct.
    return rebuilt(results, lambda leaf: titled_entry(leaf) if isinstance(leaf, Entry) else leaf)


def _title(named: Result | Method, namer: Callable[[Method], str]) -> str:
    if isinstance(named, Method):
        return namer(named)
    method = named.method
    # A row of an ablation is named "METHOD without COMPONENT".
    if method and (named.name == method.name or named.name.startswith(f"{method.name} without ")):
        return namer(method) + named.name.removeprefix(method.name)
    return named.name


def _leaf(leaf: Any, namer: Callable[[Method], str]) -> Any:
    match leaf:
        case Entry():
            return titled_entry(leaf)
        case Method() if (title := _title(leaf, namer)) != leaf.name:
            return leaf.update(name=title)
        case Result(method=Method() as method) if (title := _title(leaf, namer)) != leaf.name:
            renamed = leaf.renamed(_leaf(method, namer))
            return renamed if leaf.name == method.name else replace(renamed, name=title)
    return leaf
