"""How a run went: from the record that ``dropflow run`` leaves, or else from the solver's log."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from dropflow.errors import InputError

_RECORD = "dropflow.json"
_RECORD_VERSION = 1
_HISTORY_ROWS = 500
_NUMBER = rb"([-+]?\d[\d.]*(?:e[-+]?\d+)?)"
_LOG_VALUES = {
    "courant": re.compile(rb"Courant Number mean: \S+ max: " + _NUMBER),
    "residual": re.compile(rb"\w+:\s+Solving for p(?:_rgh)?, Initial residual = " + _NUMBER),
    "change": re.compile(rb"dropflow: change = " + _NUMBER),
}
_LOG_TIME = re.compile(rb"Time = " + _NUMBER)


def read_run(case: Path) -> dict[str, Any]:
    """The run record, or for other cases as much of one as the newest solver log gives."""
    record = _read_record(case / _RECORD) if (case / _RECORD).is_file() else {}
    if record.get("status", "written") == "written":  # not ours, or run by hand
        record |= _read_log(case)
    return record


def _read_record(path: Path) -> dict[str, Any]:
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
    except ValueError as error:
        raise InputError(
            f"{path} is damaged ({error}). Move it away to go on without it."
        ) from None
    if not isinstance(record, dict) or record.get("format") != "dropflow-run":
        return {}
    if record.get("version") != _RECORD_VERSION:
        raise InputError(f"{path} has format version {record.get('version')}. Upgrade dropflow.")
    return record


def _solver_logs(case: Path) -> list[tuple[Path, bytes]]:
    logs = []
    for path in filter(Path.is_file, {*case.glob("log*"), *case.glob("*.log")}):
        with path.open("rb") as file:
            head = file.read(4096)
        if re.search(rb"(?m)^Exec\s*: \S*Foam\b(?!.*-postProcess)", head):
            logs.append((path, head))
    return logs


def _read_log(case: Path) -> dict[str, Any]:
    logs = _solver_logs(case)
    if not logs:
        return {}
    path, head = max(logs, key=lambda log: log[0].stat().st_mtime)
    steps: list[dict[str, float]] = []
    status = "unfinished"
    with path.open("rb") as file:
        for line in file:
            if match := _LOG_TIME.match(line):
                steps.append({"time": float(match[1])})
            elif line.startswith(b"dropflow: converged"):
                status = "converged"
            elif line.strip() == b"End" and status != "converged":
                status = "finished"
            elif steps:
                for name, pattern in _LOG_VALUES.items():
                    if match := pattern.match(line):
                        steps[-1].setdefault(name, float(match[1]))
    shown = [steps[i] for i in _spread(len(steps))]
    names = [name for name in ("time", *_LOG_VALUES) if any(name in step for step in shown)]
    steady = "change" in names
    version = re.search(rb"(?:OPENFOAM=|Version: +v?)(\d[\w.]*)", head)
    return {
        "status": "not converged" if steady and status == "finished" else status,
        "message": f"Read from {path.name}.",
        "versions": {"openfoam": version[1].decode()} if version else {},
        "convergence": {
            "converged": status == "converged" if steady else None,
            "steps": len(steps),
            "time": steps[-1]["time"] if steps else None,
            "history": {name: [step.get(name) for step in shown] for name in names},
        },
    }


def _spread(count: int) -> list[int]:
    return list(np.linspace(0, count - 1, min(count, _HISTORY_ROWS)).round().astype(int))
