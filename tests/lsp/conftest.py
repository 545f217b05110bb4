import pytest_asyncio

from tests.lsp.editor import running_editor


@pytest_asyncio.fixture(scope="package", loop_scope="session")
async def shared_editor():
    async with running_editor("visual-studio-code", "--jobs", "2", "--stdio") as editor:
        yield editor


@pytest_asyncio.fixture(loop_scope="session")
async def editor(shared_editor):
    """One server for most tests. Each starts with no open text and no settings."""
    yield shared_editor
    for file in shared_editor.files:
        file.close()
    shared_editor.files.clear()
    shared_editor.configure()
