"""The Navier-Stokes solves behind the fits and the validity map, and their file."""

import csv
import itertools
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rich.progress import track

from dropflow.droplet.resolved import resolve

Array = NDArray[np.float64]
Table = NDArray[Any]  # one record per solve, with the file's columns

FILE = Path(__file__).with_name("solves.csv")
COEFFICIENTS = ("drag", "m1", "m2", "c2", "c3", "c4")
_FORMAT = "# dropflow-solves 1"

SOLIDITIES = np.linspace(0, 1, 21)  # λ/(1 + λ)
REYNOLDS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50)
DENSITY_RATIOS = (0, 0.5, 2, 10)
DENSITY_REYNOLDS = (1, 10, 50)
_DENSITY_SOLIDITIES = SOLIDITIES[[1, 2, 5, 10, 15, 18]]
_HELD_OUT = 80


def viscosity_ratio(solidity: float) -> float:
    return solidity / (1 - solidity) if solidity < 1 else math.inf


def solidity(table: Table) -> Array:
    return np.asarray(1 - 1 / (1 + table["viscosity_ratio"]))


def _cases() -> Iterator[tuple[str, float, float, float]]:
    """Purpose, λ, Re and ζ."""
    for s, reynolds in itertools.product(SOLIDITIES, REYNOLDS):
        yield "fit", viscosity_ratio(s), reynolds, 1
    # Half even in ln Re, half even in Re, where the fits have most to do.
    random = np.random.default_rng(1)
    for index in range(_HELD_OUT):
        reynolds = 0.01 * 5000 ** random.random() if index % 2 else random.uniform(1, 50)
        yield "held_out", float(f"{10 ** random.uniform(-3, 2.5):.3g}"), float(f"{reynolds:.3g}"), 1
    for s, reynolds, zeta in itertools.product(
        _DENSITY_SOLIDITIES, DENSITY_REYNOLDS, DENSITY_RATIOS
    ):
        yield "density", viscosity_ratio(s), reynolds, zeta


def generate() -> None:
    """Solve every case, and only then replace the file."""
    rows = []
    for purpose, *inputs in track(list(_cases()), "Solving"):
        flow = resolve(inputs[0], inputs[1], inputs[2])
        values = [f"{flow.coefficients[name]:.7f}" for name in COEFFICIENTS]
        rows.append([purpose, *(f"{x:.12g}" for x in inputs), *values, f"{flow.error:.1e}"])
    header = ["purpose", "viscosity_ratio", "reynolds", "density_ratio", *COEFFICIENTS, "error"]
    with FILE.open("w", newline="") as file:
        print(_FORMAT, file=file)
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def read(purpose: str) -> Table:
    first, *lines = FILE.read_text().splitlines()
    if first != _FORMAT:
        raise SystemExit(f"{FILE} does not start with {_FORMAT!r}; run without --reuse.")
    table = np.genfromtxt(lines, delimiter=",", names=True, dtype=None)
    return np.asarray(table[table["purpose"] == purpose])
