import pytest
from typer.main import get_command

from inktrace.cli import _app

COMMANDS = get_command(_app).commands


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_names_every_option(call, name):
    done = call(*name.split(), "-h")
    assert (done.returncode, done.stdout) == (0, call(*name.split(), "--help").stdout)
    options = (each for each in COMMANDS[name].params if each.opts[0][0] == "-") if name else ()
    words = [flag for each in options for flag in each.opts] if name else COMMANDS
    assert [word for word in words if word not in done.stdout] == []
