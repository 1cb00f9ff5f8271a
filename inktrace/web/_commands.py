"""The page's buttons, each as a name and a JSON object."""

from typing import Any

from inktrace.web._limits import Refusal
from inktrace.web._session import Session
from inktrace.web._workspace import Workspace

_LONGEST_LABEL = 32


def obey(
    workspace: Workspace, session: Session, name: str, arguments: Any, from_phone: bool
) -> dict[str, Any]:
    """Carry out a command, and return the answer."""
    match name, arguments:
        case "start", {}:
            return {"camera": session.start_camera(from_phone)}
        case "stop", {"camera": str(key)}:
            session.stop_camera(key)
        case "language", {"lang": "all" | "zh" | "ja" | "en" as lang}:
            session.set_lang(lang)
        case "correct", {"index": int(index), "shown": str(shown), "char": str(typed)}:
            char = _label(typed)
            with session.changing():
                character = session.document.correct(index, shown, char)
            if arguments.get("learn") is True:
                workspace.learn(char, character)
        case "delete", {"index": int(index), "shown": str(shown)}:
            with session.changing():
                session.document.correct(index, shown, None)
        case "clear", {}:
            with session.changing():
                session.document.clear()
        case "cancel", {}:
            if upload := session.upload:
                upload.cancelled.set()
        case "practise", {"text": str() | None as text}:
            session.set_practice(text)
        case (("judge" | "skip"), {}) if practice := session.practice:
            with session.changing():
                practice.judge() if name == "judge" else practice.skip()
        case _:
            raise Refusal("there is no such command, or not with these fields")
    return {}


def _label(typed: str) -> str:
    label = typed.strip()
    if not 0 < len(label) <= _LONGEST_LABEL or not label.isprintable():
        raise Refusal(f"type from 1 to {_LONGEST_LABEL} characters")
    return label
