import pytest

from workbench.runner.session import Session


@pytest.fixture(scope="module")
def session():
    with Session(2) as session:
        yield session
