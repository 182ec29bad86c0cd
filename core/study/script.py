"""A short script, on the public API, that gives a comparison's numbers again."""

import pprint
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from ..evaluation.protocol import HELD_OUT
from ..method import Method
from ..presets import PRESETS
from .setup import Setup

_SCRIPT = '''"""Compare methods with SeizureLab. An argument replaces the data's name or path."""

import sys

try:
    from seizurelab import core
except ImportError:  # in a checkout
    import core
{plugins}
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


def as_python(
    setup: Setup,
    methods: Sequence[Method],
    source: str,
    options: Mapping[str, Any],
    test: tuple[str, Mapping[str, Any]] | None = None,
) -> str:
    """`source` and `options` say how the data is read: its name or path, and its read options.

    `test` says the same of a second dataset, with its task among the options.
    """
    how = {"task": setup.task, "subject": setup.subject, "locked": setup.locked, **options}
    load = [
        f"sys.argv[1] if sys.argv[1:] else {source!r}",
        *_arguments({k: v for k, v in how.items() if v}),
    ]
    changed = {
        name: v for name, v in setup.protocol if v != getattr(HELD_OUT, name) or name == "seed"
    }
    own = any(spec.fingerprint for method in methods for _, _, spec in method.parts())
    return _SCRIPT.format(
        plugins='\ncore.load_plugin("plugin.py")  # the file that adds your own parts'
        if own
        else "",
        load=", ".join(load),
        test=f"test = core.load({', '.join([repr(test[0]), *_arguments(test[1])])})\n"
        if test
        else "",
        second=", test=test" if test else "",
        protocol=", ".join(_arguments(changed)),
        methods="".join(textwrap.indent(f"{_source_of(m)},\n", "    ") for m in methods),
    )


def _arguments(values: Mapping[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in values.items()]


def _source_of(method: Method) -> str:
    if PRESETS.get(method.name) == method:
        return f"core.preset({method.name!r})"
    usual = Method().model_dump(mode="json")
    lines = [
        f"{name}={pprint.pformat(value, width=84, sort_dicts=False)},"
        for name, value in method.model_dump(mode="json").items()
        if value != usual[name] and name != "origin"
    ]
    return "core.Method(\n" + textwrap.indent("\n".join(lines), "    ") + "\n)"
