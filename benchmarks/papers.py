"""Every claim reproduced from an empty cache. `make bench-deep` includes the networks."""

from collections.abc import Iterator

from .timing import Row, command, empty_cache


def rows() -> Iterator[Row]:
    with empty_cache():
        seconds, gigabytes, found = command("reproduce")
        done, left = len(found["results"]), len(found["not_run"])
        work = f"`reproduce`, {done} claims of {done + left}"
        yield Row(work, f"{seconds:.0f} s, {gigabytes:.2f} GB", "about 600 s", seconds <= 600)
        seconds, gigabytes, found = command("reproduce", "--tables")
        yield Row(f"Then its {len(found['tables'])} tables", f"{seconds:.0f} s, {gigabytes:.2f} GB")
