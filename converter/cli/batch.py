"""`unscan batch`: a tree of scans into a tree of results."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from converter.cli import options
from converter.cli.console import Console, complain, prepare_process, say
from converter.cli.convert import convert
from converter.conversion.events import Progress
from converter.conversion.outcome import PARTLY_DONE

if TYPE_CHECKING:
    from converter.batch.archive import Archive
    from converter.batch.jobs import Job, Pool, Result, Work
    from converter.batch.state import Record


def _parse_formats(text: str) -> tuple[str, ...]:
    from exporters.formats import FORMATS

    suffixes = dict.fromkeys(f".{word}" for word in re.findall(r"[^\s,.;]+", text.lower()))
    if not suffixes or not suffixes.keys() <= FORMATS.keys():
        known = ", ".join(suffix[1:] for suffix in FORMATS)
        raise ValueError(f"{text!r} is not a list of formats. Choose among {known}")
    return tuple(suffixes)


@click.command(short_help="Convert a tree of drawings and scores.")
@click.argument("folder", type=options.FILE)
@click.option(
    "-o", "--output", metavar="FOLDER", required=True, type=options.FILE, help="For the results."
)
@click.option(
    "--to",
    "suffixes",
    metavar="dxf,svg",
    callback=options.parsed_by(_parse_formats),
    help="Formats. Each file gets those that suit it, or else .dxf or .musicxml.",
)
@click.option("--jobs", metavar="N", type=click.IntRange(1), help="Local workers; one a core.")
@click.option("--scheduler", metavar="ADDRESS", help="Use the workers of this Dask cluster.")
@click.option("--force", is_flag=True, help="Convert everything again, over any edited results.")
def batch(
    folder: Path,
    output: Path,
    suffixes: tuple[str, ...] | None,
    jobs: int | None,
    scheduler: str | None,
    **given: Any,
) -> int:
    """Convert every scan under FOLDER, into the same folders under -o.

    Run it again to resume, or to convert only what has changed.
    """
    from converter.batch.archive import Archive
    from converter.batch.recipe import Recipe
    from converter.batch.report import REPORT_NAME
    from converter.conversion.request import Request

    if jobs and scheduler:
        raise click.UsageError("--jobs is for local workers, so it cannot go with --scheduler.")
    recipe = Recipe.of(Request(**given), suffixes or ())
    archive = Archive(folder, output, recipe.digest(), given["force"])
    stale, unchanged = archive.stale, sum(not record.status for record in archive.records)
    with closing(archive):
        if stale:
            with closing(_pool(jobs, scheduler)) as pool:
                _convert(archive, stale, pool, recipe)
    failed = sum(bool(record.status) for record in archive.records)
    converted = len(archive.records) - failed - unchanged
    say(f"{converted:,} converted, {unchanged:,} up to date, {failed:,} failed.")
    say(f"The time, doubts and messages of each are in {output / REPORT_NAME}.")
    if failed and not any(record.results for record in archive.records):
        return min(record.status for record in archive.records)
    return PARTLY_DONE if failed else 0


batch.params += [each for each in convert.params if each.name not in ("scans", "outputs", "force")]


def _pool(jobs: int | None, scheduler: str | None) -> "Pool":
    from converter.batch.cluster import ClusterPool
    from converter.batch.local import LocalPool
    from converter.runtime.cores import usable_cores

    return ClusterPool(scheduler, say) if scheduler else LocalPool(jobs or usable_cores())


def _convert(archive: "Archive", names: Sequence[str], pool: "Pool", work: "Work") -> None:
    from converter.batch.jobs import Job

    console, done = Console("file"), count(1)

    def tell(record: "Record") -> None:
        if record.status:
            complain(f"{record.name} failed. {record.said[0]}")
        else:
            say(f"Converted {record.name}.")
        console(Progress(next(done), len(names)))

    def jobs() -> Iterator[Job]:
        for job in map(archive.job, names):
            if isinstance(job, Job):
                yield job
            else:
                tell(job)

    console(Progress(0, len(names)))
    for job, result in pool.run(partial(_in_worker, work), jobs()):
        tell(archive.file(job, result))


def _in_worker(work: "Work", job: "Job") -> "Result":
    prepare_process()
    return work(job)
