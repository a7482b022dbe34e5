import pytest

from labkit.charts import static


@pytest.fixture(autouse=True)
def undrawn(monkeypatch):
    """Charts are read as data, which is far quicker than drawing them."""
    monkeypatch.setattr(static, "image", lambda *_: b"")
