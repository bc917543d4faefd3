"""Post-processing of two-phase OpenFOAM cases and meshio meshes. OpenFOAM is not needed."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dropflow.post.analysis import load
    from dropflow.post.evaluation import evaluate
    from dropflow.post.report import describe
    from dropflow.post.results import write_results
    from dropflow.post.snapshot import Snapshot, read_case
    from dropflow.post.storage import list_times

__all__ = ["Snapshot", "describe", "evaluate", "list_times", "load", "read_case", "write_results"]

# Loaded on first use: reading a dictionary should not import Matplotlib and meshio.
_MODULES = {
    "Snapshot": "snapshot",
    "describe": "report",
    "evaluate": "evaluation",
    "list_times": "storage",
    "load": "analysis",
    "read_case": "snapshot",
    "write_results": "results",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
