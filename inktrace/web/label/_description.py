"""What the page is told of a video and its labels, as JSON."""

from pathlib import Path
from typing import Any

from inktrace.web.label._draft import Draft, Group, Mark
from inktrace.web.label._labelling import Labelling
from inktrace.web.label._workbench import Entry

_GUESSES = 5


def describe_entry(key: str, entry: Entry) -> dict[str, Any]:
    """For the list of videos. Only one that has been opened says how much is left to confirm."""
    draft = entry.labelling.draft if entry.labelling else None
    left = sum(not each.confirmed for each in draft.marks) if draft else None
    return {"key": key, "name": Path(entry.video).name, "left": left, "bad": bool(entry.problem)}


def describe_video(labelling: Labelling) -> dict[str, Any]:
    """What no edit changes."""
    index = labelling.index
    return {"size": index.size, "times": [round(each, 4) for each in index.times]}


def describe_labels(labelling: Labelling, shown: Draft | None = None) -> dict[str, Any]:
    """The points that the page has from the draft `shown` are left out."""
    if (draft := labelling.draft) is None:
        return {"revision": labelling.revision, "tracing": labelling.share_traced}
    known = {each.id: each.points for each in shown.marks} if shown else {}

    def stroke(mark: Mark) -> dict[str, Any]:
        points = {} if known.get(mark.id) is mark.points else {"points": mark.points.tolist()}
        return {"id": mark.id, "confirmed": mark.confirmed, "certainty": mark.certainty} | points

    file = labelling.file
    return {
        "revision": labelling.revision,
        "characters": [_about(e) | {"strokes": [*map(stroke, e.marks)]} for e in draft.groups],
        "text": draft.text,
        "spelt": draft.spelt,
        "moving": draft.moving,
        "running": draft.running,
        "rotation": draft.rotation,
        "notes": labelling.notes,
        "file": file.path.name if file.exists else None,
        "copy": file.copy and file.copy.name,
        "canUndo": bool(labelling.done),
        "canRedo": bool(labelling.undone),
    }


def _about(group: Group) -> dict[str, Any]:
    about = group.about
    return {
        "char": about.char or "",
        "kind": "text" if about.is_text else about.kind,
        "guesses": group.guesses[:_GUESSES],
        "page": about.page,
        "onPage": about.on_page,
    }
