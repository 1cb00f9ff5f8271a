"""No label file is lost, and one that cannot be used is named and left alone."""

import json
import shutil

import pytest

EARLIER = b'// mine\n{"characters": [{"char": "1", "strokes": [[[10, 10], [10, 50]]]}]}'


def labels_of(client):
    def traced():
        labels = client.ask("GET", f"{client.video}/labels")
        return hasattr(labels, "characters") and labels

    return client.until(traced)


def edit(client, name, revision=None, **fields):
    body = json.dumps({"revision": revision or labels_of(client).revision, **fields})
    return client.ask("POST", f"{client.video}/edits/{name}", body)


def contents(folder):
    return {each.name: each.read_bytes() for each in folder.iterdir() if each.suffix != ".mp4"}


def test_looking_writes_nothing(labelling, folder):
    assert labels_of(labelling()).text == "十一"
    assert contents(folder) == {}


def test_each_run_keeps_the_file_that_it_found(labelling, folder, saved):
    (folder / "a.json").write_bytes(EARLIER)
    for texts in "23", "45":
        client = labelling()
        assert [edit(client, "text", text=each).status for each in texts] == [200, 200]
    assert contents(folder).keys() == {"a.json", "a.json.1.bak", "a.json.2.bak"}
    assert (folder / "a.json.1.bak").read_bytes() == EARLIER
    assert (saved("a.json.2.bak")["text"], saved()["text"]) == ("3", "5")


def test_a_change_by_another_tab_or_program_is_never_edited_unseen(labelling, folder):
    client = labelling()
    stale, shown = labels_of(client).revision, edit(client, "text", text="七二").revision
    assert edit(client, "text", stale, text="2").status == 409
    (folder / "a.json").write_bytes(EARLIER)
    assert edit(client, "text", shown, text="2").status == 409
    assert edit(client, "text", text="2").copy == "a.json.1.bak"
    assert (folder / "a.json.1.bak").read_bytes() == EARLIER


def test_an_edit_that_cannot_be_saved_is_not_made(labelling, folder):
    client = labelling()
    edit(client, "text", text="七二")
    (folder / "a.json").chmod(0o444)
    assert "a.json: is read-only" in edit(client, "undo").error
    assert labels_of(client).text == "七二"
    (folder / "a.json").chmod(0o644)
    assert edit(client, "undo").text == "十一"


@pytest.mark.parametrize(
    ("content", "place"),
    [
        (b'{"text": "a",\n "characters": [{"strokes": [[[1, 2]', "line "),
        (b'{"characters": [{"strokes": [[[1, 2], [3, "x"]]]}]}', "character 1: stroke 1, point 2"),
        (
            b'{"characters": [{"strokes": [[[1, 2]], [[900, 4]]]}]}',
            "character 1: stroke 2, point 1",
        ),
        (b'{"characters": [{"strokes": [[[1, 2, 60]]]}]}', "character 1: stroke 1, point 1: 60 s"),
        (b"", "holds no labels"),
    ],
)
def test_bad_labels_get_one_line_and_stay_as_they_are(call, folder, content, place):
    (folder / "a.json").write_bytes(content)
    done = call("label", folder / "a.mp4", "--no-browser", "--port", 0)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert f"a.json: {place}" in done.stderr
    assert contents(folder) == {"a.json": content}


@pytest.mark.parametrize("name", ["gone.mp4", "notes.mp4", "cut.mp4", "empty"])
def test_what_is_no_video_gets_one_line(call, tmp_path, clip, name):
    (tmp_path / "notes.mp4").write_text("no video")
    (tmp_path / "cut.mp4").write_bytes(clip[:60])
    (tmp_path / "empty").mkdir()
    done = call("label", name, "--no-browser", "--port", 0)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert done.stderr.startswith(f"inktrace: {name}: ")


def test_two_videos_never_share_a_label_file(labelling, folder):
    shutil.copy(folder / "a.mp4", folder / "a.mov")
    client = labelling()
    second = client.ask("GET", "/videos").videos[1]["key"]
    assert "rename one of them" in client.ask("GET", f"/videos/{second}/labels").error


def test_it_has_the_guards_of_serve_and_refuses_bad_requests(labelling, folder):
    client = labelling()
    saving = (
        "POST",
        f"{client.video}/edits/save",
        json.dumps({"revision": labels_of(client).revision}),
    )
    for headers in {"Cookie": ""}, {"Origin": "http://other.example"}, {"Host": "other.example"}:
        assert client.ask(*saving, **headers).status == 403
        assert client.ask("GET", f"{client.video}/frames/0", **headers).status == 403
    assert client.ask(*saving[:2], "[]").status == 400
    assert client.ask(*saving[:2], Content_Length=str(2**21)).status == 413
    assert client.ask("GET", f"{client.video}/frames/41").status == 404
    assert client.ask("GET", "/videos/a.mp4/labels").status == 404
    assert [edit(client, each).status for each in ("join", "text", "add", "burn")] == [400] * 4
    assert contents(folder) == {}
