"""The error of each closure against Re and λ, and the Re at which it reaches 5 %."""

import numpy as np
from errors import errors, kernel_law
from scipy.interpolate import CubicSpline
from solves import COEFFICIENTS, REYNOLDS, SOLIDITIES, Array, Table

ACCEPTED_ERROR = 0.05
DENSE_REYNOLDS = np.geomspace(REYNOLDS[0], REYNOLDS[-1], 200)

# In the order of the kernel's Closure.
TITLES = {
    "stokes_drag": "Stokes drag",
    "oseen_drag": "Oseen drag",
    "finite_re_drag": "finite_re drag",
    "first_moment": "M of the paper",
    "oseen_second_moment": "K of the paper",
    "scaled_second_moment": "K scaled by the true drag",
}


def closure_errors(solves: Table, reynolds: Array) -> dict[str, Array]:
    """For each closure, its relative error [solidity, Re], from splines through the solves."""
    grid = solves.reshape(len(SOLIDITIES), len(REYNOLDS))
    true = {
        name: CubicSpline(np.log(REYNOLDS), grid[name], axis=1)(np.log(reynolds)).ravel()
        for name in COEFFICIENTS
    }
    pairs = [axis.ravel() for axis in np.meshgrid(SOLIDITIES, reynolds, indexing="ij")]
    laws = [kernel_law(drag, *pairs) for drag in ("stokes", "oseen", "finite_re")]
    stokes, oseen, finite_re = (errors(law, true) for law in laws)
    scaled = errors(laws[0] | {"drag": true["drag"]}, true)
    found = stokes["drag"], oseen["drag"], finite_re["drag"], oseen["M"], oseen["K"], scaled["K"]
    return {name: e.reshape(len(SOLIDITIES), -1) for name, e in zip(TITLES, found, strict=True)}


def reynolds_limits(error: Array) -> Array:
    """For each solidity, where the error on DENSE_REYNOLDS first passes 5 %; else the last Re."""
    worst_so_far = np.maximum.accumulate(np.abs(error), axis=1)
    return np.array([np.interp(ACCEPTED_ERROR, row, DENSE_REYNOLDS) for row in worst_so_far])
