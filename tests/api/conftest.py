import pytest

from core.base import parts


@pytest.fixture
def restored_registry(monkeypatch):
    """Forget the parts that the test adds."""
    for kind in parts._HOMES:
        parts.specs(kind)
    monkeypatch.setattr(parts, "_registry", dict(parts._registry))
