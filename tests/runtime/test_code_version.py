"""The cache follows all the code that computes its entries, and no other."""

import ast
import io
import pickle
import shutil
import subprocess
import sys
import typing
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import grimp
import pytest

import core
from core.base import parts
from core.data import leakage, links, store
from core.data.datasets import simulated
from core.data.info import DatasetInfo
from core.evaluation import batches, fixed_detector
from core.evaluation.evaluate import Evaluator
from core.experiments import sharing
from core.experiments.entries import Entry
from core.features import blocks
from core.features.table import build_table
from core.papers import reproduction
from core.papers.presets import GOTMAN
from core.runtime import source
from core.runtime.cache import DiskCache
from core.stats import surrogate_rates, surrogate_tests
from tests.helpers import ROOT, quick_detector, two_classes, write_folder, write_patients

CORE = ROOT.resolve() / "core"
# These only find a module or check arguments, and pass the work on.
ENTRANCE = {CORE / "__init__.py", CORE / "runtime/alias.py", *(CORE / "api").glob("*.py")}


def without_docstrings(code):
    tree = ast.parse(code)
    for node in ast.walk(tree):
        kinds = ast.Module | ast.ClassDef | ast.FunctionDef
        if isinstance(node, kinds) and ast.get_docstring(node) is not None:
            del node.body[0]
    return tree


def test_only_comments_and_docstrings_are_left_out():
    for file in CORE.rglob("*.py"):
        expected = ast.unparse(without_docstrings(file.read_bytes()))
        # A body that was only a docstring is empty now, and gets one back so that it parses.
        lines = [*source.code_of(file).split("\n"), ""]
        for index, line in enumerate(lines[:-1]):
            is_empty = not lines[index + 1].startswith(" " * (len(line) - len(line.lstrip()) + 1))
            if (
                is_empty
                and line.lstrip().startswith(("def ", "class ", ")"))
                and line.endswith(":")
            ):
                lines[index] += ' ""'
        # Blank lines go from long strings too.
        kept = ast.unparse(without_docstrings("\n".join(lines)))
        assert kept.replace("\\n", "") == expected.replace("\\n", ""), file


def test_every_import_is_followed():
    graph = grimp.build_graph("core", cache_dir=None)

    def name_of(file):
        return ".".join(file.relative_to(CORE.parent).with_suffix("").parts).split(".__init__")[0]

    for file in CORE.rglob("*.py"):
        followed = set(map(name_of, source._imported_by(file)))
        assert graph.find_modules_directly_imported_by(name_of(file)) <= followed, file


@contextmanager
def files_used(monkeypatch):
    """Those of core whose functions run, or whose classes are put in the cache."""
    files, put = set(), DiskCache.put

    class Reader(pickle.Unpickler):
        def find_class(self, module, name):
            files.add(getattr(sys.modules[module], "__file__", ""))
            return super().find_class(module, name)

    def noted(cache, key, value):
        Reader(io.BytesIO(pickle.dumps(value))).load()
        put(cache, key, value)

    def note_call(frame, *_):
        files.add(frame.f_code.co_filename)

    monkeypatch.setattr(DiskCache, "put", noted)
    used, tracer = set(), sys.gettrace()
    sys.settrace(note_call)
    try:
        with core.workers(1):
            yield used
    finally:
        sys.settrace(tracer)
    used.update(file for file in map(Path, files) if file.is_relative_to(CORE))


def read_edf(folder):
    return core.load(write_patients(folder, 3), resample=100)


def fit_folds(dataset, method):
    batch = Evaluator(dataset, core.Protocol(folds=2))._batch([method])
    batches.run_missing([batch], dataset.cache)


def scan_with_gotman(dataset):
    fixed_detector.scanned(dataset, DatasetInfo.of(dataset), GOTMAN)


def two_studies():
    return {Entry(name=name, title=name): two_classes(seed=ord(name)) for name in "ab"}


# By the module that makes the keys: given a folder, the work whose outcome it caches.
WORK = {
    store: lambda folder: partial(core.load, write_folder(folder, 3), fs=100),
    simulated: lambda _: partial(core.load, "simulated-scalp"),
    links: lambda _: partial(links.find_links, two_classes()),
    leakage: lambda _: partial(leakage.find_copies, two_classes(), two_classes(), False),
    sharing: lambda _: partial(sharing.overlap_groups, two_studies()),
    blocks: lambda folder: partial(build_table, read_edf(folder), core.preset("hussain")),
    batches: lambda folder: partial(fit_folds, data := read_edf(folder), quick_detector(data)),
    fixed_detector: lambda folder: partial(scan_with_gotman, read_edf(folder)),
    reproduction: lambda _: partial(reproduction.reproduce, "hussain", core.load("simulated")),
    surrogate_tests: lambda _: partial(surrogate_rates.rejections, two_classes(2, 2048)),
}


def test_every_maker_of_keys_is_checked():
    makers = {file for file in CORE.rglob("*.py") if "code_version(" in source.code_of(file)}
    assert makers - {Path(source.__file__)} == {Path(module.__file__) for module in WORK}


@pytest.mark.parametrize("module", WORK, ids=lambda module: module.__name__.rpartition(".")[2])
def test_nothing_cached_depends_on_unhashed_code(module, empty_cache, tmp_path, monkeypatch):
    hashed = set()

    def code_version(*names, **options):
        hashed.update(source.files_behind(names, **options))
        return "a version"

    work = WORK[module](tmp_path)
    monkeypatch.setattr(module, "code_version", code_version)
    with files_used(monkeypatch) as used:
        work()
    assert len(used) > 3
    assert used - hashed - ENTRANCE == set()
    presenting = {"api", "cli", "export", "figures", "reporting"}
    assert not presenting & {file.relative_to(CORE).parts[0] for file in hashed}


@pytest.mark.parametrize("kind", typing.get_args(parts.Kind))
def test_every_built_in_part_is_hashed_with_the_folds(kind):
    built_in = [spec for spec in parts.specs(kind).values() if not spec.fingerprint]
    files = {Path(sys.modules[spec.function.__module__].__file__) for spec in built_in}
    assert files
    assert files <= source.files_behind(batches.BEHIND_FOLDS)


@pytest.mark.slow
def test_rewording_keeps_the_cache_and_an_edit_to_a_feature_does_not(empty_cache, tmp_path):
    shutil.copytree(CORE, tmp_path / "core")

    def entries_after(*edits):
        for name, before, after in edits:
            text = (file := tmp_path / "core" / name).read_text("utf-8")
            assert before in text
            file.write_text(text.replace(before, after, 1), "utf-8")
        work = "import core; core.evaluate(core.load('simulated', 'O:S'), 'baseline', folds=2)"
        subprocess.run([sys.executable, "-c", work], cwd=tmp_path, check=True)
        return set(empty_cache.rglob("*"))

    first, feature = entries_after(), "features/families/amplitude.py"
    captions = ("figures/results.py", "reporting/tables.py", "evaluation/result.py")
    assert first == entries_after(
        (feature, '    """', '    # A comment.\n    """Reworded. '),
        *((name, "\nfrom .", "\nCAPTION = 'Reworded'\nfrom .") for name in captions),
    )
    assert first < entries_after((feature, "\nfrom .", "\nGAIN = 2\nfrom ."))
