"""The best values of a parameter sweep or an optimisation, and their use in the current method."""

from core.base.text import all_of, brief
from core.data.info import DatasetInfo
from core.evaluation.leaky_steps import search_on_test
from core.learning.search import Point
from core.method import Method
from ui.state.session import say
from ui.state.setup import edit_method, setup, undo
from ui.state.visitor import look_at


def in_words(method: Method, values: Point) -> str:
    """As in "kernel scale 2 and box constraint 10", without any value that has no effect."""
    titles, unused = method.titles(), method.untuned(values).with_values(values).unused_params()
    return all_of([f"{titles[p].lower()} {brief(v)}" for p, v in values.items() if p not in unused])


def apply(method: Method, values: Point, chosen_on: DatasetInfo) -> None:
    """Switch to `method` with these values, say what that changes, and show its performance."""
    titles, tuned_before = method.titles(), setup().method.tuning.paths
    chosen = method.with_chosen(values, chosen_on.scored_name, chosen_on.sketch())
    sentences = [f"The method now uses {in_words(method, values)}."]
    fixed = [path for path in tuned_before if path not in chosen.tuning.paths]
    for paths, state in ((fixed, "no longer"), (chosen.tuning.paths, "still")):
        if paths:
            sentences.append(f"It {state} tunes {all_of([titles[p].lower() for p in paths])}.")
    before = setup()
    if values.keys() & set(search_on_test(chosen, before.protocol).paths):
        sentences.append("This protocol searches again by the test score, and uses what it finds.")
    edit_method(chosen)
    say(" ".join(sentences), **({} if setup() is before else {"Undo": undo}))
    look_at("tab Classifiers", "Performance")
