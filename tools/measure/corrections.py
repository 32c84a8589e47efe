"""python -m tools.measure.corrections FILE...

How long a correction takes to show in the app: from the key, through the server and its disk, to
the painted page. The files make one job: scans, or a saved result with its scans.
"""

import json
import queue
import shutil
import statistics
import tempfile
import threading
import time
import urllib.request
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import click
from playwright.sync_api import Page, sync_playwright

import exporters
from converter.app import stored
from converter.app.editing import History
from converter.app.jobs import JobFolder, Jobs
from converter.app.server import serve
from converter.conversion.correcting import Correction
from converter.runtime.tuning import tune_process
from exporters.model import drawing_corrections as drawn
from exporters.model import score_corrections as played
from exporters.model.drawing import Drawing
from exporters.model.score import Pitch, Score
from exporters.model.shapes import Line

SCREEN_WIDTH, SCREEN_HEIGHT = 1366, 768
PRESS = """async ([key, revision]) => {
  const work = document.querySelector(".work"), start = performance.now();
  const frame = () => new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
  await new Promise((shown) => {
    const watch = new MutationObserver(() => +work.dataset.revision === revision && shown());
    watch.observe(work, { attributes: true });
    dispatchEvent(new KeyboardEvent("keydown", { key, ctrlKey: true }));
  });
  await frame();
  return (performance.now() - start) / 1000;
}"""


@click.command(help=__doc__)
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--places", default=5, type=click.IntRange(1), help="How many of each correction.")
def benchmark(files: tuple[Path, ...], places: int) -> None:
    tune_process()  # as the command does
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        address, job = _converted(files, Path(folder))
        document = exporters.read(job.result(0))
        steps = list(
            _of_drawing(document, places)
            if isinstance(document, Drawing)
            else _of_score(document, places)
        )
        # Stored as undone, so that each redo is worked out for the first time.
        stored.save(job.history(0), History(tuple((step,) for step in steps)))
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": SCREEN_WIDTH, "height": SCREEN_HEIGHT})
        page.goto(f"{address}#{job.path.name}")
        page.wait_for_selector(".work[data-revision]", timeout=0)
        # This is answered only when the server has finished opening the result.
        page.evaluate("path => fetch(path)", f"api/jobs/{job.path.name}/results/0?revision=0")
        page.keyboard.press("n")
        costs: dict[str, list[tuple[float, ...]]] = {}
        names = [type(step).__name__ for step in steps] + ["Undo"] * places
        for revision, name in enumerate(names, 1):
            costs.setdefault(name, []).append(_cost(page, "z" if name == "Undo" else "y", revision))
    print("| Correction | Median s | Worst s | Server CPU s | Browser CPU s |")
    print("|---|--:|--:|--:|--:|")
    for name, each in costs.items():
        wall, server, shown = map(statistics.median, zip(*each, strict=True))
        print(f"| {name} | {wall:.2f} | {max(each)[0]:.2f} | {server:.2f} | {shown:.2f} |")


def _converted(files: tuple[Path, ...], folder: Path) -> tuple[str, JobFolder]:
    """The server runs in this process, so that its CPU time can be read."""
    announced: queue.Queue[str] = queue.Queue()
    options = {"folder": folder, "warm_up": False}
    threading.Thread(target=serve, args=[announced.put, files], kwargs=options, daemon=True).start()
    address, job_id = announced.get(timeout=60).split("#")
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    job = json.load(direct.open(f"{address}api/jobs/{job_id}/conversion", b""))
    while job["state"] == "converting":
        time.sleep(0.5)
        job = json.load(direct.open(f"{address}api/jobs/{job_id}"))
    if job["state"] != "done":
        raise click.ClickException(" ".join(each["text"] for each in job["messages"]))
    return address, Jobs(folder).folder(job_id)


def _cost(page: Page, key: str, revision: int) -> tuple[float, float, float]:
    page.wait_for_selector("[aria-busy=true]", state="detached", timeout=0)
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable")

    def cpu() -> tuple[float, float]:
        metrics = tools.send("Performance.getMetrics")["metrics"]
        return time.process_time(), next(m["value"] for m in metrics if m["name"] == "ProcessTime")

    before, wall, after = cpu(), page.evaluate(PRESS, [key, revision]), cpu()
    tools.detach()
    return wall, after[0] - before[0], after[1] - before[1]


def _of_drawing(drawing: Drawing, places: int) -> Iterator[Correction]:
    lines = [(each.id, each.shape) for each in drawing.entities if isinstance(each.shape, Line)]
    for line, shape in lines[:: max(len(lines) // places, 1)][:places]:
        beside = shape.end[0] + 2 * drawing.scale, shape.end[1] + drawing.scale
        yield drawn.Draw("line", (shape.start, beside), (line,))
        yield drawn.MoveEnd((line,), shape.end, beside)
        yield drawn.SetLineType((line,), "dashed")
        yield drawn.Delete((line,))
    yield from (drawn.Accept((doubt.id,)) for doubt in drawing.doubts[:places])
    yield drawn.SetTrueSize((0, 0), drawing.size, 2 * abs(complex(*drawing.size)))
    yield from [drawn.Accept(())] * places  # so that undoing does not reach the new size


def _of_score(score: Score, places: int) -> Iterator[Correction]:
    chords = [chord for each in score.parts[0].measures for chord in each.chords if chord.notes]
    for chord in chords[:: max(len(chords) // places, 1)][:places]:
        note = chord.notes[0]
        yield played.SetPitch(note.id, Pitch(note.pitch.step, note.pitch.octave + 1))
        yield played.SetLength(chord.id, chord.value.base * Fraction(1, 2))
    yield played.SetKey(score.bars[0].id, 5)
    yield from (played.Remove(chord.id) for chord in chords[1 : 1 + places])


if __name__ == "__main__":
    benchmark()
