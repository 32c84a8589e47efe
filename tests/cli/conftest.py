import pytest

from tools.synth.sheet import Sheet


@pytest.fixture(scope="session")
def plate():
    """A scan of a 40 x 20 mm outline with one hole."""
    return Sheet(50, 30).rectangle((5, 5), (45, 25)).circle((25, 15), 6).scanned()


@pytest.fixture
def folder(plate, tmp_path, monkeypatch):
    """The current folder, which holds plate.png."""
    monkeypatch.chdir(tmp_path)
    plate.save("plate.png", dpi=(300, 300))
    return tmp_path
