"""Run benchmarks by name, or the default ones, and print one Markdown table."""

import importlib
import io
import os
import platform
import sys

DEFAULT = (
    "leaderboard",
    "text_clips",
    "within_patient",
    "scanning",
    "saved_models",
    "release",
    "rivals",
    "entropies",
    "decompositions",
    "dashboard",
    "viewer",
)
# These take hours together, so they run only by name, or with "all".
LONG = (
    "surrogates",
    "papers",
    "accuracy",
    "paired_test",
    "standard_tests",
    "intervals",
    "readers",
    "long_recordings",
    "events",
    "full_size",
)
NAMES = (*DEFAULT, *LONG)


def main(names: list[str]) -> None:
    names = list(NAMES) if names == ["all"] else names or list(DEFAULT)
    if unknown := set(names) - set(NAMES):
        sys.exit(f"There is no benchmark {unknown.pop()!r}. Choose from all, {', '.join(NAMES)}.")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Redirected on Windows, it would be in a code page that lacks some of the table's signs.
        sys.stdout.reconfigure(encoding="utf-8")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Measured | Target | Met |\n| --- | --- | --- | --- |")
    for name in names:
        for row in importlib.import_module(f".{name}", __package__).rows():
            met = {True: "yes", False: "**no**", None: ""}[row.met]
            print(f"| {row.work} | {row.measured} | {row.target} | {met} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
