"""Digests in a simulation's labels, which tell it from a real recording and from edited labels."""

import hashlib
import json
from pathlib import Path
from typing import Any

_DIGITS = 16


def sealed(labels: dict[str, Any], video: Path) -> dict[str, Any]:
    """The labels, with the digests of themselves and of the finished video."""
    return labels | {"simulated": {"video": _of_file(video), "labels": _of_labels(labels)}}


def untouched(video: Path, labels: Path) -> list[Path]:
    """Those of the two files that are still as they were simulated."""
    found = []
    try:
        record = json.loads(labels.read_bytes() if labels.is_file() else b"")
        seal = record["simulated"]
        del record["simulated"]
        if seal["labels"] == _of_labels(record):
            found.append(labels)
        if video.is_file() and seal["video"] == _of_file(video):
            found.append(video)
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        pass
    return found


def _of_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:_DIGITS]


def _of_labels(labels: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(labels).encode()).hexdigest()[:_DIGITS]
