import pytest

from inktrace.cli._wildcards import expanded


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("read *.mp4 --json", "read a1.mp4 a[1].mp4 --json"),
        ("read a[1].mp4 a[1].* b?.mov", "read a[1].mp4 a[1].mp4 b?.mov"),
        ("read *.png", "read *.png"),
        ("check --expect ? ?", "check --expect ? x"),
        ("simulate ? -o ~/b.mp4", "simulate ? -o /home/b.mp4"),
        ("", ""),
    ],
)
def test_windows_gets_what_a_unix_shell_would_give(tmp_path, monkeypatch, typed, meant):
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, "/home")
    for name in ("a1.mp4", "a[1].mp4", "1.png", "2.png", "x"):
        (tmp_path / name).touch()
    assert list(expanded(typed.split())) == meant.split()
