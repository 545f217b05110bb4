"""Where the themes and examples are that come with the product."""

from pathlib import Path


def bundled_folder(name: str) -> Path:
    """Find `themes` or `examples`: inside the package if installed, beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "data" / name
    return installed if installed.is_dir() else package.parent / name
