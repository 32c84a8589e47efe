"""What can be done to a job before it is converted: add files, and arrange their pages."""

import secrets
import shutil
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, count
from pathlib import Path, PurePosixPath

from converter.app.jobs import Job, JobPage, Jobs
from converter.page.load import open_scan
from exporters.errors import UsageError
from exporters.files import empty_file, open_input
from exporters.formats import is_saved_result
from exporters.spelling import one_line

MAX_NAME_LETTERS = 200
LEAST_CROP_SHARE = 0.005  # of a page's side


def require_draft(job: Job) -> Job:
    if job.state != "draft":
        raise UsageError(f"{job.name} has been started. Choose “Convert again” to change it.")
    return job


def plain_name(name: str) -> str:
    """A file's own name, without its folders."""
    own = PurePosixPath(one_line(name).replace("\\", "/")).name.strip()
    return own[-MAX_NAME_LETTERS:].strip(". ") or "scan"


def arrival(jobs: Jobs, job_id: str) -> Path:
    """Where a file waits until it is whole and known to be readable."""
    return jobs.folder(job_id).cached(f"arriving-{secrets.token_hex(8)}")


def add_copy(jobs: Jobs, job_id: str, path: Path) -> Job:
    arrived = arrival(jobs, job_id)
    with open_input(path) as file, arrived.open("wb") as copy:
        shutil.copyfileobj(file, copy)
    return add_file(jobs, job_id, path.name, arrived)


def add_file(jobs: Jobs, job_id: str, name: str, arrived: Path, password: str | None = None) -> Job:
    """Move a scan or a saved result into a draft."""
    name = plain_name(name)
    is_saved = is_saved_result(Path(name))

    def with_file(job: Job) -> Job:
        index = len(require_draft(job).files)
        if is_saved and saved_file(job) is not None:
            raise UsageError(f"{name} is a second saved result. Open each in a job of its own.")
        arrived.replace(jobs.folder(job.id).file(index))
        pages = (JobPage(index, number + 1) for number in range(page_count))
        return replace(
            job,
            name=job.name or Path(name).stem,
            files=(*job.files, _unique(name, job.files)),
            pages=(*job.pages, *pages),
        )

    try:
        page_count = 0 if is_saved else _page_count(name, arrived, password)
        return jobs.change(job_id, with_file)
    finally:
        arrived.unlink(missing_ok=True)


def saved_file(job: Job) -> int | None:
    """Which of the files is a saved result, to be opened instead of reading the pages."""
    return next((n for n, name in enumerate(job.files) if is_saved_result(Path(name))), None)


def arranged(job: Job, pages: Sequence[JobPage]) -> Job:
    before, after = (sorted((p.file, p.number) for p in each) for each in (job.pages, pages))
    if before != after:
        raise UsageError("The pages were changed in another tab. Reload this one.")
    for page in pages:
        left, top, right, bottom = edges = page.crop or (0, 0, 1, 1)
        if min(edges) < 0 or max(edges) > 1 or min(right - left, bottom - top) < LEAST_CROP_SHARE:
            raise UsageError("That crop holds nothing of the page. Drag a larger box.")
    return replace(require_draft(job), pages=tuple(replace(p, turns=p.turns % 4) for p in pages))


def _unique(name: str, taken: Sequence[str]) -> str:
    """A score knows its pages by their files' names, and every pasted picture has the same."""
    numbered = (Path(name).with_stem(f"{Path(name).stem}-{number}").name for number in count(2))
    return next(each for each in chain([name], numbered) if each not in taken)


def _page_count(name: str, path: Path, password: str | None) -> int:
    if not path.stat().st_size:
        raise empty_file(Path(name))
    with open_scan(Path(name), password, lambda _: open_input(path)) as scan:
        return scan.page_count
