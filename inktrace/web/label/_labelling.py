"""One video being labelled: its draft, the edits that can be taken back, and its file."""

import os
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from secrets import token_hex
from typing import Any

from inktrace._errors import InktraceError
from inktrace.capture import index_frames
from inktrace.evaluation import Labels, check_fit, label_path, load_labels
from inktrace.ink import Reading, at, check_size
from inktrace.ink.formats import json_line
from inktrace.web._limits import MOST_UNDONE
from inktrace.web.label._draft import Draft, draft_of
from inktrace.web.label._label_file import LabelFile
from inktrace.web.label._requests import edited
from inktrace.web.label._spelling import spread_text


class Labelling:
    """An edit stands only once it is saved. Raises `InktraceError` if the files cannot be used."""

    def __init__(self, video: str, fps: float | None, warn: Callable[[str], None]) -> None:
        self.video, self.index = video, index_frames(Path(video), fps)
        path = label_path(video)
        self._labels = load_labels(path, warn) if os.path.lexists(path) else Labels("", ())
        with at(path):
            check_fit(self._labels, self.index.size, self.index.times[-1])
        self.file = LabelFile(path)
        has_ink = self._labels.characters or self._labels.blank
        self.draft = draft_of(self._labels) if has_ink else None
        """None until the video has been traced."""
        self.share_traced = 0.0
        self.notes: tuple[str, ...] = ()
        self.revision = token_hex(8)
        """Names the draft, so that a page which shows another cannot edit it unseen."""
        self.done: deque[Draft] = deque(maxlen=MOST_UNDONE)
        self.undone: list[Draft] = []

    def start_from(self, reading: Reading) -> None:
        """Take the tracer's strokes. Nothing is written until the first edit."""
        self.notes, self.revision = tuple(reading.notes), token_hex(8)
        draft = spread_text(draft_of(self._labels, reading))
        try:
            self._check(draft)
        except InktraceError:  # ink can have left the frame only if the camera or the sheet moved
            draft = replace(draft, moving=True)
        self.draft = draft

    def edit(self, edit: str, fields: Mapping[str, Any]) -> None:
        """Also "undo" and "redo"."""
        if (old := self.draft) is None:
            raise InktraceError("the video is still being traced")
        if edit in ("undo", "redo"):
            source, sink = (self.done, self.undone) if edit == "undo" else (self.undone, self.done)
            if not source:
                raise InktraceError(f"there is nothing to {edit}")
            self._save(source[-1])
            source.pop()
            sink.append(old)
            return
        new = edited(old, edit, fields, self.index.times[-1])
        self._check(new)
        self._save(new)
        if new is not old:
            self.done.append(old)
            self.undone.clear()

    def _check(self, draft: Draft) -> None:
        """Refuse what would not open again."""
        for each in draft.characters:
            check_size(len(each.strokes), sum(map(len, each.strokes)))
        if draft.moving and not all(each.span for each in draft.marks):
            raise InktraceError("where the camera moves, every stroke needs its times")
        labels = Labels(draft.text, draft.characters, draft.moving)
        check_fit(labels, self.index.size, self.index.times[-1])

    def _save(self, draft: Draft) -> None:
        self.file.write(json_line(draft.record(Path(self.video).name)).encode())
        self.draft, self.revision = draft, token_hex(8)
