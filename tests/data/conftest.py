import pytest

import core
from tests.helpers import write_eeg


@pytest.fixture
def load(tmp_path):
    def loaded(table, **options):
        text = table if isinstance(table, str) else table.to_csv(index=False)
        # On Windows pandas ends lines with CRLF, to which text mode would add another CR.
        (tmp_path / "table.csv").write_bytes(text.encode())
        return core.load(tmp_path / "table.csv", **options)

    return loaded


@pytest.fixture
def marked(tmp_path):
    def load(*marks, seconds=60, **options):
        return core.load(write_eeg(tmp_path / "a.edf", seconds=seconds, marks=marks), **options)

    return load
