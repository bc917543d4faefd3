"""Linear least-squares fits in the form that cpp/include/dropflow/resolved.hpp evaluates.

With y = √Re/(√Re + ROOT_SCALE), t = 1 − y and s = λ/(1 + λ), and polynomials P in two variables:

    drag = 1 + Re P(t, s)       m = the paper's + y² P(y, s)       c = the paper's + y³ P(y, s)
"""

from dataclasses import dataclass

import numpy as np
from errors import first_moment, kernel_law, second_moment
from numpy.polynomial import polynomial
from scipy import linalg
from solves import COEFFICIENTS, Array, Table, solidity

ROOT_SCALE = 4.0
LEADING_POWER = {"m1": 2, "m2": 2, "c2": 3, "c3": 3, "c4": 3}
_DRAG_SHAPE, _MOMENT_SHAPE = (8, 5), (4, 5)  # terms in Re, terms in s

# Past the solves the drag is led along the finite_re law, up to the end of Schiller and
# Naumann's range, and then to Newton's C_D for a solid and to Levich's drag for a bubble.
_GUIDE_REYNOLDS = (100, 200, 500)
_GUIDE_WEIGHT = 0.15
_NEWTON_DRAG_COEFFICIENT = 0.44


def _y(reynolds: Array) -> Array:
    return np.asarray(np.sqrt(reynolds) / (np.sqrt(reynolds) + ROOT_SCALE))


def _basis(x: Array, s: Array, shape: tuple[int, ...]) -> Array:
    return np.asarray(polynomial.polyvander2d(x, s, [n - 1 for n in shape]))


@dataclass(frozen=True)
class Fits:
    """For each coefficient, P[power of t or y, power of s]."""

    tables: dict[str, Array]

    def __call__(self, s: Array, reynolds: Array) -> dict[str, Array]:
        y, values = _y(reynolds), kernel_law("stokes", s, reynolds)
        values["drag"] += reynolds * polynomial.polyval2d(1 - y, s, self.tables["drag"])
        for name, power in LEADING_POWER.items():
            values[name] += y**power * polynomial.polyval2d(y, s, self.tables[name])
        return values


def fit(solves: Table) -> Fits:
    s, reynolds = solidity(solves), solves["reynolds"]
    y, paper = _y(reynolds), kernel_law("stokes", s, reynolds)
    tables = {"drag": _fit_drag(solves)}
    for name in COEFFICIENTS[1:]:
        tensor = first_moment if name.startswith("m") else second_moment
        norm = np.linalg.norm(tensor(solves), axis=0)
        basis = _basis(y, s, _MOMENT_SHAPE) * (y ** LEADING_POWER[name] / norm)[:, None]
        solution = linalg.lstsq(basis, (solves[name] - paper[name]) / norm)[0]
        tables[name] = solution.reshape(_MOMENT_SHAPE)
    return Fits(tables)


def _fit_drag(solves: Table) -> Array:
    last = solves[solves["reynolds"] == solves["reynolds"].max()]
    at_last = kernel_law("finite_re", solidity(last), last["reynolds"])["drag"]
    parts = [(solidity(solves), solves["reynolds"], solves["drag"], np.ones(len(solves)))]
    for guide in _GUIDE_REYNOLDS:
        s, reynolds = solidity(last), np.full(len(last), float(guide))
        drag = last["drag"] * kernel_law("finite_re", s, reynolds)["drag"] / at_last
        parts.append((s, reynolds, drag, np.full(len(last), _GUIDE_WEIGHT)))
    s, reynolds, drag, weight = (np.concatenate(column) for column in zip(*parts, strict=True))
    basis = _basis(1 - _y(reynolds), s, _DRAG_SHAPE) * (weight * reynolds / drag)[:, None]

    # Exact conditions: P = b/8 = (2 + s)/8 at Re = 0, P = s C_D/12 at Re = ∞, ∂P/∂t = 0 at both.
    powers, each = np.arange(_DRAG_SHAPE[0]), np.eye(_DRAG_SHAPE[1])
    conditions = np.kron([powers >= 0, powers == 0, powers, powers == 1], each)
    ends = (2 * each[0] + each[1]) / 8, each[1] * _NEWTON_DRAG_COEFFICIENT / 12
    values = np.concatenate([*ends, np.zeros(2 * len(each))])
    # For a bubble that leaves Re t² → ROOT_SCALE², and the drag tends to Levich's, 3.
    conditions = np.vstack([conditions, np.kron(powers == 2, each[0])])
    values = np.append(values, 2 / ROOT_SCALE**2)
    particular, free = linalg.lstsq(conditions, values)[0], linalg.null_space(conditions)
    target = weight * (drag - 1) / drag - basis @ particular
    table = particular + free @ linalg.lstsq(basis @ free, target)[0]
    return np.where(np.abs(table) < 1e-10, 0.0, table).reshape(_DRAG_SHAPE)  # zeros are exact
