"""Jobs and outcomes as JSON, which means the same on every system and in every Python."""

import base64
import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from inktrace._errors import Failure
from inktrace.batch._job import Job, Outcome
from inktrace.ink import Snapshot
from inktrace.ink.formats import reading_from_json, reading_to_json
from inktrace.reading import Options


def format_job(job: Job) -> str:
    """Paths have forward slashes, which every system takes."""
    return json.dumps(asdict(job), default=Path.as_posix)


def parse_job(text: str) -> Job:
    """The reverse of `format_job`."""
    record = json.loads(text)
    for fields, name in (record, "debug"), (record, "folder"), (record["options"], "profile"):
        fields[name] = fields[name] and Path(fields[name])
    return Job(**record | {"options": Options(**record["options"])})


def format_outcome(outcome: Outcome) -> str:
    """With the parts of a reading that its public form leaves out."""
    if isinstance(outcome, Failure):
        return json.dumps(asdict(outcome))
    private = [
        {
            "matches": [candidate.matches for candidate in each.candidates],
            **_snapshot_to_json(each.snapshot),
        }
        for each in outcome.characters
    ]
    pictures = {page: _snapshot_to_json(each) for page, each in outcome.pictures.items()}
    record = reading_to_json(outcome) | {"private": private, "pictures": pictures}
    return json.dumps(record, default=int)


def parse_outcome(text: str) -> Outcome:
    """The reverse of `format_outcome`."""
    record = json.loads(text)
    if "error" in record:
        return Failure(**record)
    reading = reading_from_json(record)
    characters = []
    for character, private in zip(reading.characters, record["private"], strict=True):
        candidates = tuple(
            replace(candidate, matches=tuple(map(tuple, matches)))
            for candidate, matches in zip(character.candidates, private["matches"], strict=True)
        )
        snapshot = _snapshot_from_json(private) if private["jpeg"] else None
        characters.append(replace(character, candidates=candidates, snapshot=snapshot))
    pictures = {int(page): _snapshot_from_json(each) for page, each in record["pictures"].items()}
    return replace(reading, characters=tuple(characters), pictures=pictures)


def _snapshot_to_json(snapshot: Snapshot | None) -> dict[str, Any]:
    return {
        "jpeg": snapshot and base64.b64encode(snapshot.jpeg).decode(),
        "box": snapshot and [float(side) for side in snapshot.box],
    }


def _snapshot_from_json(record: dict[str, Any]) -> Snapshot:
    return Snapshot(base64.b64decode(record["jpeg"]), tuple(record["box"]))
