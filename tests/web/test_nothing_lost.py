"""The text outlasts the tab, the server and the folder that it is saved in."""

import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from threading import Event

import pytest

from inktrace import InktraceError
from inktrace.ink.formats import load_ink
from inktrace.web import _draft, _limits, _upload
from tests.web.stand_ins import NOTICES, TEXT, labelled, visit, write_ink, written

WITHOUT_WARMING_UP = """
from inktrace.cli import main
from inktrace.web import _workspace
_workspace.warm_up = lambda *_, **__: None
main()
"""


def saved(path):
    """The text of a file, which may be gone or empty."""
    try:
        return "".join(each.char for each in load_ink(path))
    except InktraceError:
        return ""


def drafts(folder):
    """What each holds. A journal may be gone by the time that it is opened."""
    found = {}
    for each in folder.rglob("*.sqlite*"):
        with suppress(FileNotFoundError):
            found[each] = each.read_bytes()
    return {path: content for path, content in found.items() if content}


def write(page, hand, char):
    hand.writes(written(char, 0, pace=0.05))
    page.click("#start")
    page.wait(f"{TEXT}.endsWith('{char}')")
    page.click("#stop")
    page.wait("!one('.unsettled') && !one('#start').hidden")


def test_a_second_run_carries_on_the_report_of_the_first(serving, browser, hand, tmp_path):
    notes = tmp_path / "notes.html"
    for char, text in ("十", "十"), ("山", "十\n山"):
        with serving(notes) as served:
            write(visit(browser, served.address), hand, char)
            assert browser(TEXT) == text
    photos = [each.snapshot.jpeg.decode() for each in load_ink(notes)]
    assert photos == ["photo of 十", "photo of 山"]
    assert (list(tmp_path.glob("notes*")), drafts(tmp_path)) == ([notes], {})


def test_every_output_is_kept_and_one_that_holds_all_is_carried_on(serving, tmp_path):
    text, whole = tmp_path / "notes.txt", tmp_path / "notes.json"
    for char in "一", "二":
        with serving(text, whole) as served:
            served.drop(*labelled(char))
    assert (text.read_text("utf-8"), saved(whole)) == ("一\n二\n", "一二")


@pytest.mark.parametrize("ending", [".jsonl", ".json", ".txt", ".xopp"])
def test_what_cannot_be_carried_on_whole_is_kept_beside(serving, tmp_path, ending):
    notes, contents = tmp_path / f"notes{ending}", []
    for char in "一", "二":
        with serving(notes) as served:
            served.drop(*labelled(char))
        contents.append(notes.read_bytes())
    others = [each.read_bytes() for each in tmp_path.glob("notes-*")]
    if "json" in ending:
        assert (saved(notes), others) == ("一二", [])
    else:
        assert others == contents[:1]
        assert "what it held before is kept as notes-" in served.said[0]


def test_a_file_of_another_program_is_carried_on_and_also_kept_as_it_was(serving, tmp_path):
    theirs = json.dumps({"characters": labelled("一"), "project": "mine"})
    (notes := tmp_path / "notes.json").write_text(theirs)
    with serving(notes) as served:
        served.drop(*labelled("二"))
    assert saved(notes) == "一二"
    assert [each.read_text() for each in tmp_path.glob("notes-*")] == [theirs]


def test_two_servers_keep_their_own_text_and_never_share_an_output(serving, tmp_path):
    with serving() as first, serving() as second, serving(tmp_path / "a.txt"):
        first.drop(*labelled("一"))
        second.drop(*labelled("二"))
        refusal = pytest.raises(InktraceError, match="another `inktrace serve` is writing to it")
        with refusal, serving(tmp_path / "a.txt"):
            pass
    for _ in range(2):
        with serving() as later:
            assert sorted(later.text().split()) == ["一", "二"]
    assert len(drafts(tmp_path)) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="needs signals, and XDG_DATA_HOME")
def test_a_kill_or_a_closed_terminal_loses_nothing_and_clear_leaves_nothing(
    connect, browser, tmp_path
):
    @contextmanager
    def until_signalled(number):
        command = [sys.executable, "-c", WITHOUT_WARMING_UP, "serve", "--port", "0", "--no-browser"]
        pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
        environment = os.environ | {"XDG_DATA_HOME": str(tmp_path)}
        with subprocess.Popen(command, env=environment, text=True, **pipes) as process:
            try:
                yield connect(process.stdout.readline().strip())
            finally:
                process.stdout.close(), process.stderr.close()
                process.send_signal(number)

    def holds(word):
        """Which a journal does only in the middle of a change."""
        return [word.encode() in each for each in drafts(tmp_path).values()]

    known = {"candidates": [{"char": "十", "score": 0.5}]}
    with until_signalled(signal.SIGKILL) as served:
        served.drop(*labelled("secret", **known))
        served.until(lambda: holds("secret") == [True])
    (draft,) = drafts(tmp_path)
    assert (draft.stat().st_mode & 0o777, draft.parent.stat().st_mode & 0o777) == (0o600, 0o700)
    with until_signalled(signal.SIGHUP) as served:
        served.drop(*labelled("more", **known))
    with until_signalled(signal.SIGKILL) as served:
        assert visit(browser, served.address).wait(TEXT) == "secret\nmore"
        browser.click("#text [role=button]")
        assert browser("all('#replay .stroke').length") == 2
        browser.click("#close")
        browser.click("#clear")
        browser.answer()
        served.until(lambda: holds("secret") == holds("more") == [False])


def test_the_draft_has_each_session_and_what_is_not_settled_yet(serving, hand, filmed, tmp_path):
    hand.writes(written("十", 0, pace=0.1))
    with serving() as served:
        served.film(filmed[:15], session=3)
        served.until(lambda: [b"photo of" in e for e in drafts(tmp_path).values()] == [True])
        assert not served.state(3)["text"]["add"][0]["settled"]
        shutil.copytree(tmp_path / "data", tmp_path / "killed")  # as a kill would leave it
    draft = _draft.Draft(tmp_path / "killed" / "drafts" / "page")
    ((session, reading),) = draft.recover(print)
    draft.close(delete=False)
    assert (session, len(reading.characters)) == (3, 1)
    with serving() as served:
        assert (served.text(1), served.text(3)) == ("", "十")


def test_a_damaged_draft_is_named_and_kept_and_the_server_starts(serving, tmp_path):
    (folder := tmp_path / "data" / "drafts" / "page").mkdir(parents=True)
    (folder / "a.sqlite").write_text("not a database, " * 99)
    with serving() as served:
        assert served.said == [
            f"earlier text is damaged; its file is kept as {folder / 'a.damaged'}"
        ]
    assert [each.name for each in folder.iterdir()] == ["a.damaged"]


def test_the_page_says_so_if_no_draft_can_be_kept(serving, tmp_path):
    (tmp_path / "data").write_text("in the way")
    with serving() as served:
        served.drop(*labelled("一"))
        assert "cannot write" in served.state()["unsaved"]
        (tmp_path / "data").unlink()
        served.until(lambda: not served.state()["unsaved"])
    with serving() as served:
        assert served.text() == "一"


def test_the_file_follows_the_page_through_clear_and_the_last_deletion(
    serving, browser, hand, tmp_path
):
    notes = tmp_path / "notes.jsonl"
    with serving(notes) as served:
        served.drop(*labelled("十"))
        served.until(lambda: saved(notes) == "十")
        (page := visit(browser, served.address)).wait(TEXT)
        page.click("#clear")
        assert "from the page and from notes.jsonl" in page.answer()
        served.until(lambda: notes.read_bytes() == b"")
        write(page, hand, "山")
        served.until(lambda: saved(notes) == "山")
        page.click("#undo")
        served.until(lambda: saved(notes) == "十山")
        for left in "山", "":
            page.click("#text [role=button]")
            page.click("#delete")
            page.wait(f"{TEXT} == '{left}'")
    assert [each.read_bytes() for each in tmp_path.glob("notes*")] == [b""]


def test_a_folder_that_goes_away_is_told_at_once_and_download_still_works(
    serving, browser, hand, tmp_path
):
    (folder := tmp_path / "stick").mkdir()
    notes = folder / "notes.json"
    with pytest.raises(InktraceError, match="it is kept as") as caught, serving(notes) as served:
        write(page := visit(browser, served.address), hand, "十")
        served.until(lambda: saved(notes))
        shutil.rmtree(folder)
        told = page.wait("one('#unsaved').innerText")
        assert "Use Download" in told and "its folder is gone" in told
        page.devtools("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
        page.click("#download")
        served.until((tmp_path / "inktrace.txt").exists)
        assert (tmp_path / "inktrace.txt").read_text("utf-8") == "十\n"
        folder.mkdir()
        page.wait("one('#unsaved').hidden")
        assert saved(notes) == "十"
        shutil.rmtree(folder)
    assert served.said[0].endswith("its folder is gone")
    assert saved(str(caught.value).partition("kept as ")[2]) == "十"


def test_after_closing_several_tabs_the_address_shows_text_and_leads_to_the_rest(page, served):
    first = page.send("/window", method="GET")
    page.open("about:blank")
    served.until(lambda: not served.workspace._tabs)
    tabs = [page.send("/window/new")["handle"] for _ in range(3)]
    for number, tab in enumerate(tabs, 1):
        page.send("/window", handle=tab)
        assert visit(page, served.address)("location.search") == f"?session={number}"
    for session in 1, 2:
        served.drop(*labelled(f"text {session}"), session=session)
    for left, tab in zip((2, 1, 0), tabs, strict=True):
        page.send("/window", handle=tab)
        page.send("/window", method="DELETE")
        served.until(lambda left=left: len(served.workspace._tabs) == left)
    page.send("/window", handle=first)
    assert visit(page, served.address).wait(TEXT) == "text 2"
    assert visit(page, page.wait("one('#unseen a')?.href")).wait(TEXT) == "text 1"


@pytest.fixture
def slow_files(monkeypatch):
    """No file is read until this is set."""
    may_read, read = Event(), _upload.Upload.read
    monkeypatch.setattr(_upload.Upload, "read", lambda *e: may_read.wait(60) and read(*e))
    yield may_read
    may_read.set()


def test_a_reload_leaves_the_waiting_files_to_be_read_or_names_them(
    page, served, slow_files, tmp_path, monkeypatch
):
    monkeypatch.setattr(_limits, "MOST_FILES", 3)
    files = [write_ink(tmp_path / f"{each}.jsonl", each) for each in "abcde"]
    (tmp_path / "b.jsonl").write_text("{")
    page.type("#file", "\n".join(files))
    served.until(lambda: len(served.state()["files"]) == 3)
    page.wait("one('#loading-name').innerText == 'a.jsonl, and 4 more'")
    page.wait("performance.getEntries().some(e => e.name.includes('d.jsonl'))")
    page.send("/refresh")
    assert page.wait(NOTICES).split("Open them again: ")[1].startswith("d.jsonl, e.jsonl")
    slow_files.set()
    page.wait(f"{TEXT} == 'a\\nc' && {NOTICES}.includes('b.jsonl: ') && one('#loading').hidden")


def test_files_that_wait_when_the_server_stops_are_named(serving, slow_files):
    with serving() as served:
        for name in "a.json", "b.json":
            served.ask("POST", f"/sessions/1/file?name={name}", json.dumps(labelled("一")))
        served.stop()
        served.until(served.workspace.sessions[0].inbox.uploads[1].cancelled.is_set)
        slow_files.set()
    assert served.said == ["not read: a.json, b.json"]


def test_an_upload_that_a_kill_left_is_deleted_at_the_next_start(serving, served, slow_files):
    served.ask("POST", "/sessions/1/file?name=a.json", json.dumps(labelled("一")))
    (waiting,) = served.scratch.iterdir()
    (left := served.scratch / "inktrace-upload-old").mkdir()
    (left / "upload.mp4").write_text("private")
    with serving():
        assert list(served.scratch.iterdir()) == [waiting]
    slow_files.set()
    assert served.until(served.text) == "一"
