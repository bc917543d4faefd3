"""The two flows joined at the surface, and their solution by Newton's method."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from dropflow.droplet._inputs import Array
from dropflow.droplet.resolved._axis import Axis
from dropflow.droplet.resolved._exterior import Exterior
from dropflow.droplet.resolved._interior import Interior
from dropflow.errors import ConvergenceError

_MAX_ITERATIONS = 40
_MAX_FACTORISATIONS = 6
_LARGEST_STEP = 10.0


@dataclass(frozen=True)
class Parameters:
    """The interior is solved for (1 + λ)u, which stays finite from the bubble to the solid."""

    reynolds: float
    mobility: float  # 1/(1 + λ)
    internal_reynolds: float  # ζ Re/(λ(1 + λ))


@dataclass(frozen=True)
class Solution:
    """The unknowns x of the exterior and b of the interior."""

    exterior: Exterior
    interior: Interior
    parameters: Parameters
    x: Array
    b: Array

    def on(self, exterior: Exterior, interior: Interior) -> "Solution":
        """This solution interpolated to other grids, whose outer radius is no larger."""
        old = self.exterior
        radial, angular = old.log_r.at(exterior.log_r.nodes), old.mu.at(exterior.mu.nodes).T
        h, g = (radial @ field @ angular for field in (old.stream(self.x), old.vorticity(self.x)))
        b = np.zeros(interior.shape)
        shared = tuple(slice(n) for n in np.minimum(b.shape, self.b.shape))
        b[shared] = self.b[shared]
        return Solution(exterior, interior, self.parameters, exterior.unknowns(h, g), b)


class _System:
    """The equations in (x, b): the interior, the vorticity outside, the boundary conditions."""

    def __init__(self, exterior: Exterior, interior: Interior, parameters: Parameters) -> None:
        self._exterior, self._interior, self._parameters = exterior, interior, parameters
        self._outside = outside = int(np.prod(exterior.shape))
        inside = int(np.prod(interior.shape))
        mobility, mu = parameters.mobility, exterior.mu
        surface = np.arange(0, inside, interior.shape[1])

        # Shear stress: λ(E²ψ − 2∂_r ψ) inside equals E²ψ − 2∂_r ψ outside. It loads the weak
        # form of the modes that move the surface.
        self._row_weights = np.ones(inside)
        self._row_weights[surface] = 1 - mobility
        self._load = np.zeros((inside, outside + inside))
        dense = Axis(3 * mu.size, -1.0, 1.0)  # the exterior's own nodes alias the high modes
        weights = (1 - dense.nodes**2) * dense.weights
        projection = (interior.surface_modes(dense.nodes) * weights) @ mu.at(dense.nodes)
        self._load[surface, :outside] = -projection @ exterior.wall_vorticity()
        self._load[surface, outside + surface] = 2 * (2 * mobility - 1) * interior.surface_norms

        # Tangential velocity: 1 + (D + 1) h = Σ b[l, 0] P′_l/(1 + λ).
        rows, values = exterior.boundary_rows(parameters.reynolds)
        self._boundary = np.pad(np.vstack([exterior.wall_slip(), rows]), ((0, 0), (0, inside)))
        self._boundary[: mu.size, outside + surface] = (
            -mobility * interior.surface_modes(mu.nodes).T
        )
        self._values = np.concatenate([-np.ones(mu.size), values])

    def split(self, unknowns: Array) -> tuple[Array, Array]:
        x, b = np.split(unknowns, [self._outside])
        return x.reshape(self._exterior.shape), b.reshape(self._interior.shape)

    def size(self, step: Array) -> float:
        """The largest change of a stream function."""
        x, b = self.split(step)
        return float(np.maximum(np.abs(self._exterior.stream(x)).max(), np.abs(b).max()))

    def residual(self, unknowns: Array) -> Array:
        x, b = self.split(unknowns)
        inside = self._interior.residual(b, self._parameters.internal_reynolds)
        return np.concatenate(
            [
                self._row_weights * inside + self._load @ unknowns,
                self._exterior.residual(x, self._parameters.reynolds),
                self._boundary @ unknowns - self._values,
            ]
        )

    def jacobian(self, unknowns: Array) -> Array:
        x, b = self.split(unknowns)
        matrix = np.zeros((unknowns.size, unknowns.size))
        first_boundary_row = unknowns.size - len(self._boundary)
        inside = self._interior.jacobian(b, self._parameters.internal_reynolds)
        matrix[: b.size] = self._load
        matrix[: b.size, x.size :] += self._row_weights[:, None] * inside
        outside = self._exterior.jacobian(x, self._parameters.reynolds)
        matrix[b.size : first_boundary_row, : x.size] = outside
        matrix[first_boundary_row:] = self._boundary
        return matrix


def newton(guess: Solution, parameters: Parameters, tolerance: float) -> Solution:
    """Solve on the grids of `guess`. A factorisation is kept while the steps shrink fast."""
    system = _System(guess.exterior, guess.interior, parameters)
    unknowns = np.concatenate([guess.x.ravel(), guess.b.ravel()])
    previous, refresh, factorisations = np.inf, True, 0
    for _ in range(_MAX_ITERATIONS):
        if refresh:
            if factorisations == _MAX_FACTORISATIONS:
                break
            factorisations += 1
            matrix = system.jacobian(unknowns)
            scale = 1 / np.abs(matrix).max(axis=1)
            matrix *= scale[:, None]
            # LAPACK factorises the transpose of a row-major matrix without a copy.
            factors = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
        residual = scale * system.residual(unknowns)
        step = linalg.lu_solve(factors, residual, trans=1, check_finite=False)
        size = system.size(step)
        if size < min(2 * previous, _LARGEST_STEP):
            unknowns = unknowns - step
            if size < tolerance:
                x, b = system.split(unknowns)
                return Solution(guess.exterior, guess.interior, parameters, x, b)
            previous, refresh = size, size > 0.5 * previous
        elif refresh:
            break
        else:
            refresh = True
    raise ConvergenceError("Newton's iteration diverges")
