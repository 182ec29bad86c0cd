"""Export a short script that reproduces a study's results through the public API."""

import pprint
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..base.text import listing
from ..data.info import DatasetInfo
from ..evaluation.protocol import HELD_OUT, Protocol
from ..experiments.comparison import Comparison
from ..experiments.entries import Entry
from ..experiments.experiment import Experiment
from ..experiments.study.file import Study
from ..method import Method
from ..papers.presets import BUILT_IN, REFERENCES, is_unedited_preset

_START = '''"""Compare methods with SeizureLab.{about}"""

{imports}

if hasattr(sys.stdout, "reconfigure"):
    # Escape characters that the terminal cannot show, instead of failing.
    sys.stdout.reconfigure(errors="backslashreplace")

{home}# Install SeizureLab, or run this from its folder with the Python in .venv.
sys.path.append(os.getcwd())
from seizurelab import core

{plugins}'''
_COMPARISON = """source = sys.argv[1] if sys.argv[1:] else {source!r}
data = core.load({load})
{test}protocol = core.Protocol({protocol})
methods = [
{methods}]

comparison = core.compare(data, methods, protocol{keywords})
findings = core.with_titles(comparison).findings
for standings in findings.standings:
    print(standings.summary)
    for result in standings.ranked:
        scores = result.events if standings.by_events else result
        print(f"{{result.name}}: {{scores.summary}}")
    for test in standings.tests:
        print(test.sentence)
for caveat in findings.caveats:
    print(f"Note: {{caveat}}")
"""
_EXPERIMENTS = """
datasets = {{
{datasets}}}
studied = [
{methods}]


def only(*titles):
    return {{title: datasets[title] for title in titles}}


results = [
{calls}]
for part in map(core.with_titles, results):
    print(part.summary)
    for warning in part.warnings:
        print(f"Note: {{warning}}")

with_figures = bool(importlib.util.find_spec("kaleido"))
core.write_up({all}, "seizurelab-results", figures=with_figures)
print("The write-up is in the folder seizurelab-results.")
"""
_AT_HOME = """# The Python and the SeizureLab that made this script, if they are on this machine.
python, folder = {python!r}, {folder!r}
if os.path.exists(python) and os.path.exists(folder):
    if sys.prefix != {prefix!r}:
        sys.exit(subprocess.call([python, *sys.argv]))
    sys.path.insert(0, folder)
    os.environ.setdefault("SEIZURELAB_DATA", {data_folder!r})

"""
_FINAL = """
with_locked = core.load({load})
for method in [
{methods}]:
    result = core.evaluate(with_locked, method, core.Protocol({protocol}))
    result = core.with_titles(result)
    print(f"On the final test set, {{result.name}}: {{result.summary}}")
    if result.events:
        print(result.events.summary)
"""


@dataclass(frozen=True)
class Loading:
    """A dataset's name or path, and the other arguments of `core.load`."""

    source: str
    options: Mapping[str, Any] = field(default_factory=dict)

    def arguments(self, **changes: Any) -> list[str]:
        return _arguments({name: v for name, v in {**self.options, **changes}.items() if v})

    def call(self) -> str:
        return f"core.load({', '.join([repr(self.source), *self.arguments()])})"


@dataclass(frozen=True)
class Installation:
    """Where SeizureLab runs on the user's own machine."""

    python: str
    prefix: str
    folder: str
    data_folder: str


def as_python(
    comparison: Comparison,
    data: Loading | None,
    test: Loading | None = None,
    plugins: Sequence[str] = (),
    home: Installation | None = None,
    experiments: Sequence[Experiment] = (),
) -> str:
    """`data` and `test` are those of the comparison, if that has results."""
    results = [
        *comparison.results,
        *comparison.final,
        *(Study.of(*experiments).results if experiments else ()),
    ]
    uses_plugins = any(
        spec.fingerprint for r in results if r.method for *_, spec in r.method.parts()
    )
    modules = ["os", "sys"]
    if experiments:
        modules.append("importlib.util")
    if home:
        modules.append("subprocess")
    script = _START.format(
        about=" To use other data, give its path as an argument." if comparison.results else "",
        imports="\n".join(f"import {module}" for module in sorted(modules)),
        home=_AT_HOME.format(**vars(home)) if home else "",
        plugins="".join(f"core.load_plugin({path!r})\n" for path in plugins if uses_plugins),
    )
    if comparison.results and data:
        script += _comparison(comparison, data, test)
    return script + (_experiments(experiments, bool(comparison.results)) if experiments else "")


def _comparison(comparison: Comparison, data: Loading, test: Loading | None) -> str:
    methods = [r.method for r in comparison.results if r.method and r.name not in REFERENCES]
    is_planned = any(r.method and r.name == comparison.mine for r in comparison.results)
    keywords = ", test=test" if test else ""
    if is_planned:
        keywords += f", mine={comparison.mine!r}"
    script = _COMPARISON.format(
        source=data.source,
        load=", ".join(["source", *data.arguments()]),
        test=f"test = {test.call()}\n" if test else "",
        keywords=keywords,
        protocol=_changes(comparison.reference.protocol),
        methods=_listed(methods),
    )
    if finals := [result.method for result in comparison.final if result.method]:
        script += _FINAL.format(
            load=", ".join(["source", *data.arguments(locked=False)]),
            methods=_listed(finals),
            protocol=_changes(comparison.final[0].protocol),
        )
    if note := left_out(comparison):
        script += f"\nprint({note!r})\n"
    return script


def _experiments(experiments: Sequence[Experiment], with_comparison: bool) -> str:
    """Each dataset and method is written once, and named where it is used."""
    loadable = Study.of(*experiments).tasks
    titles = {entry.title for entry, _ in loadable}
    methods: dict[Method, str] = {}

    def method(used: Method) -> str:
        return methods.setdefault(used, f"studied[{len(methods)}]")

    def data(entries: Iterable[Entry]) -> str:
        used_titles = [entry.title for entry in entries if entry.title in titles]
        return (
            "datasets"
            if set(used_titles) == titles
            else f"only({', '.join(map(repr, used_titles))})"
        )

    def call(experiment: Experiment) -> str:
        function, entries, used, protocol, options = experiment.call
        given = method(used) if isinstance(used, Method) else f"[{', '.join(map(method, used))}]"
        arguments = [data(entries), given, _changes(protocol), *_arguments(options)]
        return f"    core.{function}({', '.join(arguments)}),\n"

    calls = "".join(map(call, experiments))
    return _EXPERIMENTS.format(
        datasets="".join(_loaded(entry, result.info) for entry, result in loadable),
        methods=_listed(list(methods)),
        calls=calls,
        all="[comparison, *results]" if with_comparison else "results",
    )


def _loaded(entry: Entry, info: DatasetInfo) -> str:
    if entry.source:
        return f"    {entry.title!r}: {Loading(entry.source, entry.options).call()},\n"
    guess = Loading(info.name, {"task": info.task}).call()
    return f"    {entry.title!r}: {guess},  # Made in Python: check its path and options.\n"


def left_out(comparison: Comparison) -> str:
    """A sentence that names the methods that a script cannot reproduce, or an empty string."""
    omitted = []
    imported = [result for result in comparison.results if not result.method]
    for kind, is_detector in (("predictions", False), ("detections", True)):
        if names := [r.name for r in imported if r.is_outside_detector == is_detector]:
            omitted.append(f"the imported {kind} ({listing(names)})")
    if comparison.pending:
        omitted.append(f"the methods that had not finished ({listing(comparison.pending)})")
    if not omitted:
        return ""
    return (
        f"The script leaves out {' and '.join(omitted)}, so its ranking and significance tests "
        "cover only the methods that it runs."
    )


def _arguments(values: Mapping[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in values.items()]


def _changes(protocol: Protocol) -> str:
    defaults, fields = HELD_OUT.model_dump(mode="json"), protocol.model_dump(mode="json")
    return ", ".join(
        _arguments({n: v for n, v in fields.items() if v != defaults[n] or n == "seed"})
    )


def _listed(methods: Sequence[Method]) -> str:
    return "".join(textwrap.indent(f"{_source_of(method)},\n", "    ") for method in methods)


def _source_of(method: Method) -> str:
    if method.name in BUILT_IN and is_unedited_preset(method):
        return f"core.preset({method.name!r})"
    defaults = Method().model_dump(mode="json")
    lines = [
        f"{name}={pprint.pformat(value, width=84, sort_dicts=False)},"
        for name, value in method.model_dump(mode="json").items()
        if value != defaults[name]
    ]
    return "core.Method(\n" + textwrap.indent("\n".join(lines), "    ") + "\n)"
