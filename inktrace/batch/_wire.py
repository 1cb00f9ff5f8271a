"""Jobs and outcomes as JSON, which means the same on every system and in every Python."""

import base64
import json
from dataclasses import asdict, replace
from pathlib import Path

from inktrace._errors import Failure
from inktrace.batch._job import Job, Options, Outcome
from inktrace.ink import Snapshot
from inktrace.ink.formats import reading_from_json, reading_to_json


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
            "jpeg": each._snapshot and base64.b64encode(each._snapshot.jpeg).decode(),
            "box": each._snapshot and [float(side) for side in each._snapshot.box],
        }
        for each in outcome.characters
    ]
    return json.dumps(reading_to_json(outcome) | {"private": private}, default=int)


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
        jpeg = private["jpeg"]
        snapshot = Snapshot(base64.b64decode(jpeg), tuple(private["box"])) if jpeg else None
        characters.append(replace(character, candidates=candidates, _snapshot=snapshot))
    return replace(reading, characters=tuple(characters))
