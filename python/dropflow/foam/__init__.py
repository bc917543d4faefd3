"""OpenFOAM cases from Python: describe one as a `Case`, then `plan`, `write`, `run` or `sweep` it.

The names load on first use, because pydantic and PyFoam are slow to import.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dropflow.foam.case import Case
    from dropflow.foam.planning import Plan, plan
    from dropflow.foam.runner import Result, run, write
    from dropflow.foam.shipped import shipped_cases
    from dropflow.foam.sweeps import sweep

__all__ = ["Case", "Plan", "Result", "plan", "run", "shipped_cases", "sweep", "write"]

_HOMES = {
    "Case": "case",
    "Plan": "planning",
    "plan": "planning",
    "Result": "runner",
    "run": "runner",
    "write": "runner",
    "shipped_cases": "shipped",
    "sweep": "sweeps",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
