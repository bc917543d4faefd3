"""The case files that come with dropflow."""

from pathlib import Path


def shipped_cases() -> dict[str, Path]:
    """The shipped case files by name, such as "pipe"."""
    package = Path(__file__).resolve().parents[1]
    installed, checkout = package / "cases", package.parents[1] / "cases"
    folder = installed if installed.is_dir() else checkout
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}
