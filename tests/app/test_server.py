"""The server as a browser meets it: what it refuses, what it keeps, and what it converts."""

import http.client
import io
import json
import pickle
import shutil
import subprocess
import sys
import zipfile
from urllib.parse import urlsplit

import pypdf
import pytest

from converter.app.changes import changes
from converter.app.downloads import DESCRIPTIONS, OLD_DXF
from converter.app.jobs import JobFolder
from converter.app.picture_cache import keep_pictures, kept_pictures
from converter.app.routes import MAX_UPLOAD_BYTES
from exporters.formats import FORMATS
from exporters.pictures import ScorePictures
from tests.support import bracket
from tests.support.app import serving
from tests.support.command import unscan
from tests.support.convert import audited
from tests.support.readers import ROOT, SAMPLES

STORED_JOBS = ROOT / "tests/app/version-1"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("jobs")
    shutil.copytree(STORED_JOBS, folder / "jobs")
    with serving(folder) as running:
        yield running


def raw(server, method, path, **headers):
    """The status of a request that is sent exactly as given."""
    connection = http.client.HTTPConnection(urlsplit(server.address).netloc)
    try:
        connection.request(
            method, path, headers={k.replace("_", "-"): v for k, v in headers.items()}
        )
        return connection.getresponse().status
    finally:
        connection.close()


def dxf_of(server, job, folder, result=0):
    status, data = server.request("GET", f"api/jobs/{job}/results/{result}/download?suffix=.dxf")
    assert status == 200, data
    (folder / "out.dxf").write_bytes(data)
    return audited(folder / "out.dxf").modelspace()


def step(server, job, revision, status=200, **fields):
    path = f"jobs/{job}/results/0/steps"
    return server.call("POST", path, {"revision": revision} | fields, status)


def test_only_its_own_page_is_answered(server):
    address = urlsplit(server.address)
    own = address.path
    assert raw(server, "GET", own) == 200
    assert raw(server, "GET", own, Origin=f"http://{address.netloc}") == 200
    assert raw(server, "GET", "/") == raw(server, "GET", "/api/jobs") == 403
    assert raw(server, "GET", f"{own[:-2]}/") == raw(server, "GET", f"{own[:-1]}x/") == 403
    assert raw(server, "GET", own, Host=f"other.invalid:{address.port}") == 403
    assert raw(server, "POST", f"{own}api/jobs", Origin="http://other.invalid") == 403
    assert raw(server, "POST", f"{own}api/jobs", Origin="null") == 403


@pytest.mark.parametrize(
    "path",
    [
        "static/../server.py",
        "static/%2e%2e/server.py",
        "viewers/..%2fpage.py",
        "api/jobs/..",
        "api/jobs/..%2fserver",
        "api/samples/..%2fREADME.md",
    ],
)
def test_no_path_leads_out_of_its_folder(server, path):
    assert raw(server, "GET", urlsplit(server.address).path + path) == 404


def test_an_upload_over_the_limit_is_refused_before_it_is_sent(server):
    path = f"{urlsplit(server.address).path}api/jobs/{server.draft()}/files"
    assert raw(server, "POST", path, Content_Length=str(MAX_UPLOAD_BYTES + 1)) == 413


def test_a_files_name_is_only_a_name_and_a_bad_file_leaves_nothing(server):
    job, scan = server.draft(), (SAMPLES / "amplifier.tif").read_bytes()
    for _ in range(2):
        _, answer = server.upload(job, "../..\\Ж <b>.tif", scan)
    assert answer["files"] == ["Ж <b>.tif", "Ж <b>-2.tif"]
    for data, cause in (b"", "is empty"), (b"no picture at all", "notes.png"):
        status, answer = server.upload(job, "notes.png", data)
        assert (status, cause in answer["error"]) == (400, True)
    kept = (path for path in (server.folder / "jobs" / job).rglob("*") if path.is_file())
    assert sorted(path.name for path in kept) == ["file-0", "file-1", "job.json"]


def test_a_locked_pdf_asks_for_its_password_which_is_never_written_down(server):
    writer, job = pypdf.PdfWriter(), server.draft()
    writer.add_blank_page(200, 100)
    writer.encrypt("sesame")
    writer.write(file := io.BytesIO())
    _, answer = server.upload(job, "locked.pdf", file.getvalue())
    assert answer["locked"]
    assert "--" not in answer["error"]
    server.call("PATCH", f"jobs/{job}", {"password": "sesame"})
    assert len(server.upload(job, "locked.pdf", file.getvalue())[1]["pages"]) == 1
    assert "sesame" not in (server.folder / "jobs" / job / "job.json").read_text()


def test_a_step_that_is_stale_or_senseless_changes_nothing(server, tmp_path):
    job = server.job_of(bracket.saved_with_scan(tmp_path)[0])
    delete = {"type": "delete", "entities": [1]}
    assert step(server, job, 0, corrections=[delete])["done"] == 1
    assert "another tab" in step(server, job, 0, 409, move=-1)["error"]
    for wrong in delete, {"type": "delete"}, {"type": "setvoice", "chord": 1, "voice": 2}:
        step(server, job, 1, 400, corrections=[{"type": "delete", "entities": [2]}, wrong])
    assert len(dxf_of(server, job, tmp_path).query("TEXT")) == 2


def test_undo_reaches_back_to_the_first_step(server, tmp_path):
    job, count = server.job_of(bracket.saved_with_scan(tmp_path)[0]), 60
    for n in range(count):
        circle = {"type": "draw", "kind": "circle", "points": [[n, 0], [n, 5]]}
        step(server, job, n, corrections=[circle])
    assert step(server, job, count, move=2 - count)["undone"] == count - 2
    assert step(server, job, count + 1, corrections=[circle])["undone"] == 0
    step(server, job, count + 2, move=-1)
    assert [each.dxf.center.x for each in dxf_of(server, job, tmp_path).query("CIRCLE")] == [0, 1]


def test_pages_are_read_as_arranged_and_a_killed_server_takes_them_up_again(server, tmp_path):
    _, scan = bracket.saved_with_scan(tmp_path)
    job = server.draft(scan, scan, scan)
    pages = [
        {"file": 2, "number": 1, "turns": 1, "crop": [0.1, 0.76, 0.35, 0.95]},
        {"file": 1, "number": 1, "left_out": True},
        {"file": 0, "number": 1, "crop": [0.7, 0.4, 0.8, 0.5]},
    ]
    settings = {"content": "drawing", "scale": "1:2", "text": False}
    server.call("PATCH", f"jobs/{job}", {"pages": pages, "settings": settings})
    server.call("POST", f"jobs/{job}/conversion")
    assert server.call("DELETE", f"jobs/{job}/conversion")["state"] == "draft"
    server.call("POST", f"jobs/{job}/conversion")
    server.kill()
    server.start()
    assert [each["name"] for each in server.ended(job)["results"]] == [
        "bracket-3.png",
        "bracket.png",
    ]
    for result, radius in (0, 18), (1, 6):
        (hole,) = dxf_of(server, job, tmp_path, result)
        assert hole.dxf.radius == pytest.approx(radius, abs=0.3)
    _, data = server.request("GET", f"api/jobs/{job}/results/0/download?suffix=.svg&all")
    assert zipfile.ZipFile(io.BytesIO(data)).namelist() == ["bracket-1.svg", "bracket-2.svg"]
    again = server.call("POST", "jobs", {"copy": job})
    assert (again["state"], again["pages"][0]["turns"]) == ("draft", 1)


def test_a_fault_names_the_pages_own_control(server):
    job = server.draft(SAMPLES / "amplifier.tif")
    server.call("PATCH", f"jobs/{job}", {"settings": {"scale": "1:5", "width": "20mm"}})
    refusal = server.call("POST", f"jobs/{job}/conversion", status=400)["error"]
    assert refusal == "“Scale” and “Real width” both set the size. Give only one."


def test_a_job_of_version_1_opens_with_its_scan_its_corrections_and_its_redo(server, tmp_path):
    (job,) = (path.name for path in STORED_JOBS.iterdir())
    shown = server.call("GET", f"jobs/{job}/results/0")
    assert shown["view"]["tiles"]["scan"]
    assert (shown["done"], shown["undone"]) == (17, 1)
    space = dxf_of(server, job, tmp_path)
    assert sorted(each.dxf.text for each in space.query("TEXT")) == ["HIT", "M10"]
    assert [each.dxf.radius for each in space.query('CIRCLE[layer=="HOLES"]')] == [6]
    step(server, job, shown["revision"], move=1)
    assert [each.dxf.text for each in dxf_of(server, job, tmp_path).query("TEXT")] == ["HIT"]


def test_a_damaged_or_later_job_costs_only_itself(server):
    damaged, later = server.draft(), server.draft()
    (server.folder / "jobs" / damaged / "job.json").write_text("{")
    (server.folder / "jobs" / later / "job.json").write_text('{"format":"unscan job","version":2}')
    faults = {each["id"]: each.get("fault") for each in server.call("GET", "jobs")["jobs"]}
    assert "damaged" in faults.pop(damaged)
    assert "Upgrade" in faults.pop(later)
    assert set(faults.values()) == {None}
    server.call("DELETE", f"jobs/{damaged}")
    assert not (server.folder / "jobs" / damaged).exists()


def test_a_step_that_no_longer_applies_is_set_aside_and_said(server, tmp_path):
    job = server.job_of(bracket.saved_with_scan(tmp_path)[0])
    steps = [[{"type": "delete", "entities": [each]}] for each in (1, 99, 2)]
    history = {"format": "unscan history", "version": 1, "steps": steps, "done": 3}
    (server.folder / "jobs" / job / "corrections-0.json").write_text(json.dumps(history))
    shown = server.call("GET", f"jobs/{job}/results/0")
    assert (shown["done"], shown["undone"]) == (1, 2)
    assert "no entity 99" in shown["warning"]


def test_a_second_start_hands_its_scans_to_the_first(server, capsys):
    status, _ = unscan("app", SAMPLES / "amplifier.tif", "--folder", server.folder, "--no-browser")
    address, job = capsys.readouterr().out.strip().split("#")
    assert (status, address) == (0, server.address)
    assert server.call("GET", f"jobs/{job}")["files"] == ["amplifier.tif"]


def test_a_port_or_a_folder_that_cannot_be_used_is_a_plain_error(server, tmp_path):
    port = urlsplit(server.address).port
    status, said = unscan("app", "--folder", tmp_path, "--port", port, "--no-browser")
    assert (status, "--port 0" in said) == (2, True)
    status, said = unscan("app", "--folder", SAMPLES / "minuet.jpg", "--no-browser")
    assert (status, "Change --folder" in said) == (2, True)


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_the_command_prints_its_address_and_stops_quietly(tmp_path):
    command = [sys.executable, "-m", "converter.cli", "app", "--no-browser", "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--folder", tmp_path], cwd=ROOT, **pipes) as process:
        try:
            address = urlsplit(process.stdout.readline().strip())
            connection = http.client.HTTPConnection(address.netloc)
            connection.request("GET", address.path)
            assert b"<title>unscan</title>" in connection.getresponse().read()
            connection.close()
        finally:
            process.send_signal(2)
        said = process.stderr.read()
    assert (process.returncode, address.hostname, said.count("\n")) == (0, "127.0.0.1", 1), said


def test_cached_pictures_can_hold_nothing_but_pictures(tmp_path):
    folder = JobFolder(tmp_path)
    keep_pictures(folder, 0, ScorePictures(()))
    assert kept_pictures(folder, 0) == ScorePictures(())
    (cached,) = (tmp_path / "cache").iterdir()
    cached.write_bytes(pickle.dumps(ScorePictures((tmp_path,))))
    assert kept_pictures(folder, 0) is None


def test_changes_name_what_stays_and_send_only_what_is_new():
    a, b, c, d = ({"id": n} for n in range(4))
    old, new = {"list": [a, b, c, d], "same": [1], "size": 1}, {"same": [1], "size": 2}
    new["list"] = [a, dict(b), {"id": 9}, d]
    steps = [[0, 2], {"item": {"id": 9}}, [3, 4]]
    assert changes(old, new) == {"size": {"value": 2}, "list": {"steps": steps}}


def test_every_format_is_offered_once():
    offered = [FORMATS[suffix] for suffix in DESCRIPTIONS if suffix != OLD_DXF]
    assert len(offered) == len(set(offered)) and set(offered) == set(FORMATS.values())
