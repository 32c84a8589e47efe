"""What the app's own page may ask of the server. None of it is public."""

import asyncio
import io
import json
import zipfile
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import unquote

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

from converter.app import downloads, drafts
from converter.app.editing import OpenResult
from converter.app.jobs import Job, JobPage, MissingError
from converter.app.questions import Question, answer
from converter.app.samples import SAMPLES, thumbnail
from converter.app.second_look import SecondLook
from converter.app.settings import Settings
from converter.app.workshop import Workshop
from converter.conversion.correcting import Correction
from exporters.errors import InputError, UnscanError, UsageError
from exporters.html.data import json_bytes
from exporters.json.codec import codec_for
from exporters.model.drawing import Drawing
from exporters.model.drawing_corrections import MarkSymbols

Answer = TypeVar("Answer")

STATIC = Path(__file__).with_name("static")
MAX_UPLOAD_BYTES = 1024 * 2**20
MAX_JSON_BYTES = 16 * 2**20
TAUGHT_SYMBOLS = ".symbols.json"


class TooLargeError(InputError):
    """A request is over a limit."""


@dataclass(frozen=True)
class NewJob:
    sample: str | None = None
    copy: str | None = None  # the id of a job


@dataclass(frozen=True)
class JobChange:
    name: str | None = None
    pages: tuple[JobPage, ...] | None = None
    settings: Settings | None = None
    password: str | None = None


@dataclass(frozen=True)
class Step:
    revision: int  # the last that the editor has seen
    corrections: tuple[Correction, ...] = ()
    move: int = 0  # through the history: -1 undoes, and 1 redoes


def routes() -> list[BaseRoute]:
    job, result = "/api/jobs/{job}", "/api/jobs/{job}/results/{result:int}"
    return [
        Route("/", lambda _: FileResponse(STATIC / "index.html")),
        Route("/api/server", quit_server, methods=["DELETE"]),
        Route("/api/samples/{name}", show_sample),
        Route("/api/jobs", list_jobs),
        Route("/api/jobs", create_job, methods=["POST"]),
        Route(job, show_job),
        Route(job, change_job, methods=["PATCH"]),
        Route(job, delete_job, methods=["DELETE"]),
        Route(f"{job}/files", add_file, methods=["POST"]),
        Route(f"{job}/files/{{file:int}}/{{number:int}}", show_preview),
        Route(f"{job}/conversion", start_or_cancel, methods=["POST", "DELETE"]),
        Route(result, show_result),
        Route(f"{result}/steps", take_step, methods=["POST"]),
        Route(f"{result}/questions", ask, methods=["POST"]),
        Route(f"{result}/download", download),
        Mount("/static", StaticFiles(directory=STATIC)),
        Mount("/viewers", StaticFiles(directory=str(files("exporters.html") / "viewers"))),
    ]


def reply(data: Any, status: int = 200) -> Response:
    return Response(json_bytes(data), status, media_type="application/json")


def quit_server(request: Request) -> Response:
    """One that a desktop shortcut started has no console to be stopped from."""
    request.app.state.server.should_exit = True
    return reply({})


def show_sample(request: Request) -> Response:
    return Response(thumbnail(request.path_params["name"]), media_type="image/jpeg")


def list_jobs(request: Request) -> Response:
    workshop, listed = _workshop(request), []
    for job_id in workshop.jobs.ids():
        try:
            job = _described(workshop, workshop.jobs.get(job_id))
        except UnscanError as error:
            job = {"id": job_id, "fault": str(error)}
        listed.append(job)
    samples = [{"file": name, "title": title} for name, (title, _) in SAMPLES.items()]
    return reply({"jobs": listed, "samples": samples, "maxUploadBytes": MAX_UPLOAD_BYTES})


async def create_job(request: Request) -> Response:
    workshop, new = _workshop(request), await _body(request, NewJob)
    if new.sample is not None:
        job = await run_in_threadpool(workshop.try_sample, new.sample)
    else:
        job = (
            await run_in_threadpool(workshop.copy, new.copy) if new.copy else workshop.jobs.create()
        )
    return _reply_with_job(workshop, job.id)


def show_job(request: Request) -> Response:
    return _reply_with_job(_workshop(request), request.path_params["job"])


async def change_job(request: Request) -> Response:
    workshop, change = _workshop(request), await _body(request, JobChange)

    def changed(job: Job) -> Job:
        if change.name is not None:
            job = replace(job, name=drafts.plain_name(change.name.replace("/", "-")))
        if change.pages is not None:
            job = drafts.arranged(job, change.pages)
        if change.settings is not None:
            job = replace(drafts.require_draft(job), settings=change.settings)
        if change.password is not None:
            workshop.passwords[job.id] = change.password
        return job

    job = await run_in_threadpool(workshop.jobs.change, request.path_params["job"], changed)
    return _reply_with_job(workshop, job.id)


def delete_job(request: Request) -> Response:
    _workshop(request).delete(request.path_params["job"])
    return reply({})


async def add_file(request: Request) -> Response:
    """The body is the file itself, and goes straight to the disk."""
    workshop, job_id = _workshop(request), request.path_params["job"]
    name = drafts.plain_name(unquote(request.headers.get("x-file-name", "")))
    arrived = drafts.arrival(workshop.jobs, job_id)
    try:
        with arrived.open("wb") as file:
            await _receive(request, file.write, MAX_UPLOAD_BYTES, name)
        password = workshop.passwords.get(job_id)
        await run_in_threadpool(drafts.add_file, workshop.jobs, job_id, name, arrived, password)
    finally:
        arrived.unlink(missing_ok=True)
    return _reply_with_job(workshop, job_id)


def show_preview(request: Request) -> Response:
    job_id, file, number = (request.path_params[name] for name in ("job", "file", "number"))
    return FileResponse(_workshop(request).preview(job_id, file, number), media_type="image/webp")


def start_or_cancel(request: Request) -> Response:
    workshop, job_id = _workshop(request), request.path_params["job"]
    conversions = workshop.conversions
    (conversions.start if request.method == "POST" else conversions.cancel)(job_id)
    return _reply_with_job(workshop, job_id)


async def show_result(request: Request) -> Response:
    """Without the view, if the editor says that it has this revision."""

    def shown(result: OpenResult) -> Response:
        is_known = request.query_params.get("revision") == str(result.history.revision)
        return reply(_state(result) | ({} if is_known else {"view": result.view}))

    return await _with_result(request, shown)


async def take_step(request: Request) -> Response:
    step = await _body(request, Step)

    def taken(result: OpenResult) -> Response:
        result.require_revision(step.revision)
        found = result.correct(step.corrections) if step.corrections else result.move(step.move)
        return reply(_state(result) | {"changes": found})

    return await _with_result(request, taken)


async def ask(request: Request) -> Response:
    """What an editor needs to know before it can say what a step is."""
    workshop, document = _workshop(request), await _with_result(request, lambda it: it.document)
    if isinstance(document, Drawing):
        question, look = await _body(request, Question), _second_look(request, document)
        found = await run_in_threadpool(answer, question, document, look, workshop.helper)
    else:
        from converter.app.score_edits import Edit, corrections_for

        found = corrections_for(await _body(request, Edit), document)
    return reply({"answer": found})


async def download(request: Request) -> Response:
    """With `all`, a zip of every result of the job."""
    suffix = request.query_params.get("suffix", "")

    def file_of(result: OpenResult) -> tuple[bytes, list[str]]:
        return downloads.file_of(result.document, result.pictures, suffix)

    if suffix == TAUGHT_SYMBOLS:
        data, losses = await _taught_symbols(request), list[str]()
    elif "all" in request.query_params:
        data, losses = await _zipped(request, file_of, suffix)
    else:
        data, losses = await _with_result(request, file_of)
    headers = {"Content-Disposition": "attachment", "X-Losses": json.dumps(losses)}
    return Response(data, headers=headers, media_type="application/octet-stream")


async def _zipped(
    request: Request, file_of: Callable[[OpenResult], tuple[bytes, list[str]]], suffix: str
) -> tuple[bytes, list[str]]:
    workshop, file, all_losses = _workshop(request), io.BytesIO(), []
    job = workshop.jobs.get(request.path_params["job"])
    with zipfile.ZipFile(file, "w") as archive:
        for index in range(len(job.results)):
            data, losses = await asyncio.wrap_future(workshop.with_result(job.id, index, file_of))
            entry = zipfile.ZipInfo(f"{job.name}-{index + 1}{suffix}")
            await run_in_threadpool(archive.writestr, entry, data, zipfile.ZIP_DEFLATED)
            all_losses += losses
    return file.getvalue(), list(dict.fromkeys(all_losses))


async def _taught_symbols(request: Request) -> bytes:
    drawing, marked = await _with_result(request, lambda it: (it.document, _marked(it)))
    if not marked or not isinstance(drawing, Drawing):
        raise MissingError("No symbol has been taught on this drawing. Teach one first.")
    examples = [(each.kind, each.boxes[0]) for each in marked]
    task = partial(_second_look(request, drawing).library_of, examples)
    return await run_in_threadpool(_workshop(request).helper.run, task)


def _second_look(request: Request, drawing: Drawing) -> SecondLook:
    job_id, index = request.path_params["job"], request.path_params["result"]
    return _workshop(request).second_look(job_id, index, drawing)


def _marked(result: OpenResult) -> list[MarkSymbols]:
    return [each for each in result.history.corrections if isinstance(each, MarkSymbols)]


def _state(result: OpenResult) -> dict[str, Any]:
    offers = downloads.offers(result.document)
    if _marked(result):
        offers.append(downloads.Offer(TAUGHT_SYMBOLS, "Taught symbols", "to find on other scans"))
    return result.position | {"offers": list(map(asdict, offers)), "warning": result.warning}


def _workshop(request: Request) -> Workshop:
    workshop: Workshop = request.app.state.workshop
    return workshop


def _described(workshop: Workshop, job: Job) -> dict[str, Any]:
    status = workshop.conversions.status(job.id)
    changed = workshop.jobs.changed_at(job.id)
    return asdict(job) | {"status": status and asdict(status), "changed": changed}


def _reply_with_job(workshop: Workshop, job_id: str) -> Response:
    return reply(_described(workshop, workshop.jobs.get(job_id)))


async def _with_result(request: Request, work: Callable[[OpenResult], Answer]) -> Answer:
    job_id, index = request.path_params["job"], request.path_params["result"]
    return await asyncio.wrap_future(_workshop(request).with_result(job_id, index, work))


async def _body(request: Request, hint: Any) -> Any:
    data = bytearray()
    await _receive(request, data.extend, MAX_JSON_BYTES, "The request")
    try:
        return codec_for(hint).decode(json.loads(data))
    except (ValueError, RecursionError) as error:
        raise UsageError(f"The request makes no sense: {error}. Reload the page.") from error


async def _receive(
    request: Request, keep: Callable[[bytes], object], limit: int, name: str
) -> None:
    """A sender may state no length, so the bytes are counted too."""
    stated, count = request.headers.get("content-length", ""), 0
    refusal = TooLargeError(f"{name} is over the limit of {limit // 2**20:,} MB. Split it.")
    if stated.isdecimal() and int(stated) > limit:
        raise refusal
    async for chunk in request.stream():
        if (count := count + len(chunk)) > limit:
            raise refusal
        keep(chunk)
