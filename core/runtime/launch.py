"""What the command line tells the dashboard, through one environment variable."""

import json
import os
from dataclasses import asdict, dataclass, field
from typing import Any

_VARIABLE = "SEIZURELAB_LAUNCH"


@dataclass(frozen=True)
class Launch:
    hosted: bool = False
    # Besides the data folder, the only paths that the browser can have read.
    paths: list[str] = field(default_factory=list)
    read_options: dict[str, Any] = field(default_factory=dict)
    plugins: list[str] = field(default_factory=list)
    jobs: int | None = None
    scheduler: str | None = None

    @classmethod
    def current(cls) -> "Launch":
        return cls(**json.loads(os.environ.get(_VARIABLE, "{}")))

    def environment(self) -> dict[str, str]:
        return {**os.environ, _VARIABLE: json.dumps(asdict(self))}
