import pytest

import core


@pytest.fixture
def load(tmp_path):
    def loaded(table, **options):
        text = table if isinstance(table, str) else table.to_csv(index=False)
        # On Windows pandas ends lines with CRLF, to which text mode would add another CR.
        (tmp_path / "table.csv").write_bytes(text.encode())
        return core.load(tmp_path / "table.csv", **options)

    return loaded
