import pytest

from support.desk import running_browser


@pytest.fixture(scope="module")
def browser():
    """For one module only: while Playwright runs, nothing else can use asyncio in this thread."""
    with running_browser() as browser:
        yield browser
