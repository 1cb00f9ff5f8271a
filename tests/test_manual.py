"""The manual's examples work on samples/, and its links lead somewhere.

Reading video is slow. So of the videos, the copy of samples/ holds only the shortest, and that is
read once for each set of options. Commands that run until stopped or need a camera, a network or a
desktop are not run: the real command line parses their arguments. So it does for the README's
command that installs inktrace, whose video tests/reader reads.
"""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
from typer.main import get_command

import inktrace
from inktrace.cli import _app
from inktrace.reading import Options

ROOT = Path(__file__).parents[1]
TASKS = ("camera", "typing", "recordings", "teaching", "python", "stages", "measuring", "accuracy")
TASKS += ("labelling",)
WITH_EXAMPLES = ["README.md", *(f"docs/{task}.md" for task in TASKS)]
PAGES = sorted(
    path.relative_to(ROOT).as_posix()
    for pattern in ("README.md", "docs/*.md", "samples/*.md", "training/*.md")
    for path in ROOT.glob(pattern)
)
ONLY_PARSED = ("serve", "label", "live", "cameras")
COMMANDS = get_command(_app).commands
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def remembering(read):
    readings = {}

    def remembered(path, *, progress=None, fps=None, debug=None, **options):
        # Pictures for a report only add to a reading, so one with them serves all.
        options = vars(Options()) | options | {"snapshots": True, "fps": fps, "debug": debug}
        key = Path(path).read_bytes(), frozenset(options.items())
        if key not in readings:
            readings[key] = read(path, **options)
        return readings[key]

    return remembered


def parse(words):
    """Check a command that is not run."""
    program, *arguments = words
    if program == "inktrace":
        COMMANDS[arguments[0]].make_context(arguments[0], arguments[1:])
    else:
        assert program in ("python3", "pip", "pytest"), words
    extras = tomllib.loads(text_of("pyproject.toml"))["project"]["optional-dependencies"]
    for word in arguments:
        assert not word.startswith("samples/") or (ROOT / word).exists(), words
        assert not word.startswith(".[") or word[2:-1] in extras, words


def run_line(line, call):
    """Run one line of shell, and give what it printed."""
    printed = ""
    for command in line.split(" && "):
        words = shlex.split(command, comments=True)
        if words[0] != "inktrace" or words[1] in ONLY_PARSED:
            parse([words[0].removeprefix(".venv/bin/"), *words[1:]])
            continue
        done = call(*words[1 : words.index(">") if ">" in words else None])
        assert done.returncode == 0, f"{line}\n{done.stderr}"
        if "-o" in words:
            assert Path(words[words.index("-o") + 1]).stat().st_size, line
        printed += done.stdout
    return printed


def test_the_examples_run(call, tmp_path, monkeypatch, capsys):
    """One test for all the pages, so that one worker does the reading."""
    slow = shutil.ignore_patterns("greeting.mp4", "mountain.*")
    shutil.copytree(ROOT / "samples", tmp_path / "samples", ignore=slow)
    monkeypatch.setattr(inktrace, "read", remembering(inktrace.read))
    for page in WITH_EXAMPLES:
        blocks, names = FENCE.findall(text_of(page)), {}
        assert blocks, page
        for language, code in blocks:
            if language == "sh":
                for line in code.splitlines():
                    printed = run_line(line, call)
                    if promised := line.partition("# prints ")[2]:
                        assert printed == f"{promised}\n", line
            elif language == "console":
                line, promised = code.removeprefix("$ ").split("\n", 1)
                assert run_line(line, call) == promised, line
            elif language == "python":
                exec(compile(code, page, "exec"), names)
                promised = re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)
                assert capsys.readouterr().out.splitlines() == promised, code
            else:
                assert language == "json", f"{page}: a block that nothing runs"


def links_of(page):
    """The file and the anchor of each relative link."""
    for target in re.findall(r"\]\(([^)\s]+)\)", FENCE.sub("", text_of(page))):
        if "://" not in target:
            name, _, anchor = target.partition("#")
            yield ((ROOT / page).parent / name if name else ROOT / page).resolve(), anchor


def anchors_of(path):
    headings = re.findall(r"^#+ (.*)$", FENCE.sub("", text_of(path)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    broken = [
        f"{path}#{anchor}"
        for path, anchor in links_of(page)
        if not path.exists() or (anchor and anchor not in anchors_of(path))
    ]
    assert broken == []


def test_every_page_and_picture_is_linked_to():
    linked = {path for page in PAGES for path, _ in links_of(page)}
    files = {
        path.resolve() for path in (ROOT / "docs").rglob("*") if path.suffix in (".md", ".png")
    }
    assert files - linked == set()


def test_the_reference_names_every_command_and_option():
    reference = "".join(text_of(page) for page in PAGES if "reference" in str(page))
    named = set(re.findall(r"`([\w-]+)", reference))
    options = [each.opts for command in COMMANDS.values() for each in command.params]
    assert set(COMMANDS) - named == set()
    assert [flags for flags in options if flags[0][0] == "-" and not named & {*flags}] == []
