"""The pictures of a result, kept because they take seconds to make."""

import hashlib
import inspect
import pickle
from pathlib import Path
from typing import Any

import exporters.pictures
from converter.app.jobs import JobFolder
from exporters.files import write_atomically
from exporters.pictures import Pictures


def keep_pictures(folder: JobFolder, index: int, pictures: Pictures) -> None:
    write_atomically(_path(folder, index), pickle.dumps(pictures))


def kept_pictures(folder: JobFolder, index: int) -> Pictures | None:
    try:
        with _path(folder, index).open("rb") as file:
            pictures = _PicturesOnly(file).load()
    except (OSError, EOFError, pickle.UnpicklingError):
        return None
    return pictures if isinstance(pictures, Pictures) else None


class _PicturesOnly(pickle.Unpickler):
    """A job's folder may come from someone else, so it must not be able to run code."""

    def find_class(self, module: str, name: str) -> Any:
        if module == "builtins" and name in ("range", "complex"):
            return super().find_class(module, name)
        found = vars(exporters.pictures).get(name)
        if not (isinstance(found, type) and found.__module__ == module == "exporters.pictures"):
            raise pickle.UnpicklingError(f"{module}.{name} is no picture")
        return found


def _path(folder: JobFolder, index: int) -> Path:
    """An upgrade that changes what pictures hold changes the name."""
    layout = hashlib.sha256(inspect.getsource(exporters.pictures).encode()).hexdigest()[:8]
    return folder.cached(f"pictures-{index}-{layout}")
