import pytest

from tests import chromium


@pytest.fixture(scope="session")
def browser():
    if not chromium.is_installed():
        pytest.skip("needs Debian's chromium and chromium-driver")
    with chromium.chromium() as browser:
        browser.resize(360, 740, mobile=True)
        yield browser


@pytest.fixture
def assert_sound(browser):
    """The page fits a phone, loads nothing, keeps text as text, and has logged no error."""

    def assert_sound():
        assert browser("document.documentElement.scrollWidth") == 360
        assert browser("all('.typed').length") == 0
        assert browser("performance.getEntriesByType('resource').length") == 0
        assert browser.log() == []

    return assert_sound
