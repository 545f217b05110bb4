import pytest


@pytest.fixture(autouse=True)
def quick_sessions(warm_templates):
    """Many of these tests call `main`, which starts a session each time."""
