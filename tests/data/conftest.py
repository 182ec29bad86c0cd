import pytest

import core


@pytest.fixture
def load(tmp_path):
    def loaded(table, **options):
        text = table if isinstance(table, str) else table.to_csv(index=False)
        (tmp_path / "table.csv").write_text(text)
        return core.load(tmp_path / "table.csv", **options)

    return loaded
