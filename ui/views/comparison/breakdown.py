"""How the methods fare across subjects and tasks."""

import numpy as np

from core import tables
from core.comparison import across_tasks
from core.data.tasks import only_subject, usual_tasks
from core.figures.theme import heat_map
from core.text import fixed
from ui.components.charts import show_chart
from ui.components.leaderboard import completed
from ui.components.messages import lead, note
from ui.components.tables import show_table
from ui.jobs import cached
from ui.jobs.study import OpenStudy
from ui.state.board import board


def show(study: OpenStudy) -> None:
    found = completed(study)
    if rows := tables.by_subject(found.ranked):
        lead("Each method's held-out accuracy on each subject.")
        show_table(rows, "by subject")
    else:
        note("This data names no subjects, so there are no results by subject.")
    if board().opened:
        note("To compare tasks, load the study's data, or run its methods on the loaded data.")
        return
    whole = only_subject(study.whole, study.setup.subject)
    tasks, methods = list(usual_tasks(whole)), tuple(board().methods.values())
    if study.setup.test or len(tasks) < 2 or not methods:
        note(
            "To compare tasks, test by cross-validation."
            if study.setup.test
            else "This data has one task."
        )
        return
    words = f"Run the leaderboard on all {len(tasks)} tasks"
    scores = cached.computed(
        "Comparing across tasks",
        across_tasks,
        whole,
        methods,
        tasks,
        study.protocol,
        study.setup.locked,
        times=len(tasks),
        button=words,
    )
    names, cells = [method.name for method in methods], 100 * np.array(scores).T
    title = "Held-out accuracy by method and task, balanced where classes are unequal"
    show_chart(heat_map(cells, title, ("Task", tasks), ("", names), "Accuracy (%)", study.info))
    rows = [
        {"Method": n, **dict(zip(tasks, (fixed(cell, 1) for cell in own), strict=True))}
        for n, own in zip(names, cells, strict=True)
    ]
    show_table(rows, "methods by task")
