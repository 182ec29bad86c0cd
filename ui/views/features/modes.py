"""One recording's decomposition into modes. Its controls change the method only on request."""

import functools
from collections.abc import Sequence

import streamlit as st

from core.base.parts import Value, lookup, specs
from core.figures import modes as mode_figures
from core.method import Method, Part
from core.transforms.decompositions.base import FEATURES, used_by
from ui.components import editor
from ui.components.charts import show_chart
from ui.components.messages import lead, note
from ui.components.pickers import pick_channel, pick_recording, with_signals
from ui.components.widgets import button, pick, row, select, switch
from ui.jobs import cached
from ui.jobs.context import PageContext
from ui.state.setup import edit_method, setup
from ui.state.visitor import look_at, visitor

_EXPLORED = "explored decomposition"
_FIRST_PREVIEW = "ewt"
_KEPT, _ALL = "Kept", "All"


def show(context: PageContext) -> None:
    """Start from the method's decomposition, if it has one, and let the user try any other."""
    dataset, method, top = with_signals(context), context.method, st.container()
    used = used_by(method)
    titles = {name: spec.label for name, spec in specs("decomposition").items() if name != "none"}
    with row():
        index, channel = pick_recording(dataset), pick_channel(context.seen)
        path = _pick_part(method, list(used))
        own = used.get(path)
        explored = _explored(own)
        choose = functools.partial(_choose, own)
        select("Decomposition", "modes part", explored.name, choose, titles, width=230)
    with row():
        _parameters(own, explored)
        drawn = explored
        if explored.name == "ewt" and explored.params["rule"] == "scalespace" and _shows_all():
            drawn = explored.with_params(modes=None)  # type: ignore[arg-type]
    with top:
        spec = lookup("decomposition", explored.name)
        lead(f"{spec.label}. {spec.help}")
    _relation_to_method(method, path, own, explored)
    if drawn != explored:
        note("All boundaries are shown. Features use only the longest-lived ones.")
    for figure in cached.drawn(mode_figures.modes, context.seen, index, channel, method, drawn):
        show_chart(figure)
    if explored.params.get("output") == "magnitudes":
        note(
            "These modes are magnitudes, so their spectra show how fast each band's amplitude "
            "varies."
        )


def _pick_part(method: Method, paths: Sequence[str]) -> str:
    if len(paths) < 2:
        return next(iter(paths), "decomposition")
    titles = {path: spec.label_at(path) for path, _, spec in method.parts() if path in paths}
    return pick("Decomposition used by", titles, width=220)


def _explored(own: Part | None) -> Part:
    """The decomposition on show. It returns to the method's `own` whenever that changes."""
    started_from, explored = visitor().views.get(_EXPLORED, (None, None))
    if explored is not None and started_from == own:
        return explored
    visitor().views.pop(_EXPLORED, None)
    return own or _checked(_FIRST_PREVIEW)


def _checked(decomposition: Part | str) -> Part:
    return Method(decomposition=decomposition).decomposition


def _explore(own: Part | None, decomposition: Part | str) -> None:
    look_at(_EXPLORED, (own, _checked(decomposition)))


def _choose(own: Part | None, name: str) -> None:
    _explore(own, own if own and own.name == name else name)


def _parameters(own: Part | None, explored: Part) -> None:
    def change(name: str, value: Value) -> None:
        _explore(own, _explored(own).with_params(**{name: value}))

    unused = Method(decomposition=explored).unused_params()
    for param in lookup("decomposition", explored.name).params:
        # How features are averaged does not show in the modes.
        if param != FEATURES and f"decomposition.{param.name}" not in unused:
            key, apply = (
                f"modes {explored.name} {param.name}",
                functools.partial(change, param.name),
            )
            editor.value_control(param, explored.params[param.name], key, apply, 136)


def _shows_all() -> bool:
    help_text = (
        "Features use only the boundaries that survive the most smoothing. All shows every "
        "boundary in the search band whose lifetime exceeds Otsu's threshold."
    )
    return switch("Boundaries", (_KEPT, _ALL), label_visibility="visible", help=help_text) == _ALL


def _relation_to_method(method: Method, path: str, own: Part | None, explored: Part) -> None:
    """Say whether the method uses these modes, and offer to make it do so."""
    with st.container(horizontal=True, vertical_alignment="center"):
        if explored == own:
            note("These are the method's settings. Trying others here does not change the method.")
            return
        if own:
            note("This is a preview. The method keeps its own settings.")
        else:
            note("This is a preview. The method uses no decomposition.")
        if own and own.name == explored.name and (changes := _changes(method, path, own, explored)):
            button("Use these settings in the method", _set_values, changes)
        elif "decomposition" not in method.skipped_slots:
            help_text = "Each of the method's feature families is then computed on every mode."
            button("Extract features from these modes", _use, explored, help=help_text)
        if own:
            button("Reset", _explore, own, own, help="Return to the method's settings.")


def _changes(method: Method, path: str, own: Part, explored: Part) -> dict[str, Value]:
    """The changed values by path, or none if the part at `path` cannot take all of them."""
    changes = {f"{path}.{n}": v for n, v in explored.params.items() if v != own.params[n]}
    return changes if changes.keys() <= method.params().keys() else {}


def _set_values(values: dict[str, Value]) -> None:
    edit_method(setup().method.untuned(values).with_values(values))


def _use(decomposition: Part) -> None:
    editor.set_parts(decomposition=decomposition)
    look_at("Decomposition used by", "decomposition")
