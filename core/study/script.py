"""A short script, on the public API, that gives a comparison's numbers again."""

import pprint
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..comparison import Comparison
from ..evaluation.protocol import HELD_OUT, Protocol
from ..method import Method
from ..presets import BUILT_IN, PRESETS, REFERENCES
from ..text import listing

_SCRIPT = '''"""Compare methods with SeizureLab. An argument replaces the data's name or path."""

{imports}

{find_core}
{plugins}source = sys.argv[1] if sys.argv[1:] else {source!r}
data = core.load({load})
{test}protocol = core.Protocol({protocol})
methods = [
{methods}]

comparison = core.compare(data, methods, protocol{second})
for result in comparison.ranked:
    print(f"{{result.name}}: {{result.summary}}")
for verdict in comparison.verdicts:
    print(verdict.sentence)
'''
_ANYWHERE = """try:
    from seizurelab import core
except ImportError:
    sys.path.append(os.getcwd())
    try:
        import core

        core.load  # Loads its libraries, which this Python may lack.
    except (ImportError, AttributeError):
        sys.exit("Install SeizureLab, or run this in its folder with .venv/bin/python.")
"""
_AT_HOME = """# The Python and the SeizureLab that made this script, if they are on this machine.
python, folder = {python!r}, {folder!r}
if os.path.exists(python) and os.path.exists(folder):
    if sys.prefix != {prefix!r}:
        sys.exit(subprocess.call([python, *sys.argv]))
    sys.path.insert(0, folder)
    os.environ.setdefault("SEIZURELAB_DATA", {data_folder!r})
    import core
else:
"""
_FINAL = """
with_locked = core.load({load})
for method in [
{methods}]:
    result = core.evaluate(with_locked, method, core.Protocol({protocol}))
    print(f"On the final test set, {{result.name}}: {{result.summary}}")
"""


@dataclass(frozen=True)
class Loading:
    """A dataset's name or path, and the other arguments of `core.load`."""

    source: str
    options: Mapping[str, Any] = field(default_factory=dict)

    def arguments(self, **changes: Any) -> list[str]:
        return _arguments({name: v for name, v in {**self.options, **changes}.items() if v})


@dataclass(frozen=True)
class Home:
    """Where SeizureLab runs on the user's own machine."""

    python: str
    prefix: str
    folder: str
    data_folder: str


def as_python(
    found: Comparison,
    data: Loading,
    test: Loading | None = None,
    plugins: Sequence[str] = (),
    home: Home | None = None,
) -> str:
    methods = [r.method for r in found.results if r.method and r.name not in REFERENCES]
    finals = [result.method for result in found.final if result.method]
    find_core = _ANYWHERE
    if home:
        find_core = _AT_HOME.format(**vars(home)) + textwrap.indent(_ANYWHERE, "    ")
    own = any(spec.fingerprint for method in (*methods, *finals) for *_, spec in method.parts())
    script = _SCRIPT.format(
        imports="import os\n" + "import subprocess\n" * bool(home) + "import sys",
        find_core=find_core,
        plugins="".join(f"core.load_plugin({path!r})\n" for path in plugins if own),
        source=data.source,
        load=", ".join(["source", *data.arguments()]),
        test=f"test = core.load({', '.join([repr(test.source), *test.arguments()])})\n"
        if test
        else "",
        second=", test=test" if test else "",
        protocol=_changes(found.reference.protocol),
        methods=_listed(methods),
    )
    if finals:
        script += _FINAL.format(
            load=", ".join(["source", *data.arguments(locked=False)]),
            methods=_listed(finals),
            protocol=_changes(found.final[0].protocol),
        )
    if note := left_out(found):
        script += f"\nprint({note!r})\n"
    return script


def left_out(found: Comparison) -> str:
    """A sentence on the rows that a script cannot give; or nothing."""
    if not (names := [result.name for result in found.results if not result.method]):
        return ""
    return (
        f"The script leaves out the predictions made elsewhere ({listing(names)}), so its verdicts "
        "are corrected for fewer pairs."
    )


def _arguments(values: Mapping[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in values.items()]


def _changes(protocol: Protocol) -> str:
    usual, own = HELD_OUT.model_dump(mode="json"), protocol.model_dump(mode="json")
    return ", ".join(_arguments({n: v for n, v in own.items() if v != usual[n] or n == "seed"}))


def _listed(methods: Sequence[Method]) -> str:
    return "".join(textwrap.indent(f"{_source_of(method)},\n", "    ") for method in methods)


def _source_of(method: Method) -> str:
    if method.name in BUILT_IN and PRESETS.get(method.name) == method:
        return f"core.preset({method.name!r})"
    usual = Method().model_dump(mode="json")
    lines = [
        f"{name}={pprint.pformat(value, width=84, sort_dicts=False)},"
        for name, value in method.model_dump(mode="json").items()
        if value != usual[name]
    ]
    return "core.Method(\n" + textwrap.indent("\n".join(lines), "    ") + "\n)"
