"""Velocity, pressure and stress of a solution at any points."""

import numpy as np

from dropflow.droplet._inputs import Array
from dropflow.droplet._oseen import Oseenlet, Z
from dropflow.droplet.resolved._axis import Axis
from dropflow.droplet.resolved._system import Solution
from dropflow.droplet.resolved._tractions import outer_pressure


def _viscous_stress(r: Array, r_d_r: Array, mu: Axis, u_r: Array, u_theta: Array) -> Array:
    """2e at the nodes, as the factors of δ, nn, nm + mn and mm, where m = e_θ sin θ.

    `u_theta` is u_θ/sin θ and `r_d_r` the matrix of r ∂_r. These factors are smooth on the axis.
    """
    hoop = 2 * (u_r + mu.nodes * u_theta)
    shear = r_d_r @ u_theta - u_theta - u_r @ mu.derivative.T
    return np.stack([hoop, 2 * r_d_r @ u_r - hoop, shear, -2 * u_theta @ mu.derivative.T]) / r


class _Tabulated:
    """Fields known at the nodes of a grid. Points have the shape (n, 3)."""

    def __init__(self, radial: Axis, mu: Axis, velocity: Array, pressure: Array, viscous: Array):
        self._radial, self._mu = radial, mu
        self._velocity, self._pressure = velocity, pressure[None]
        self._stress = viscous
        self._stress[0] -= pressure

    def _coordinate(self, r: Array) -> Array:
        return r

    def _interpolate(self, fields: Array, points: Array) -> tuple[Array, Array, Array]:
        """The fields at the points, and there the vectors n and m."""
        r = np.linalg.norm(points, axis=1)
        n = np.divide(points, r[:, None], out=np.tile(Z, (len(r), 1)), where=r[:, None] > 0)
        along_r = self._radial.at(self._coordinate(r)) @ fields
        return np.einsum("fpm,pm->fp", along_r, self._mu.at(n[:, 2])), n, n[:, 2:] * n - Z

    def velocity(self, points: Array) -> Array:
        (u_r, u_theta), n, m = self._interpolate(self._velocity, points)
        return np.asarray(u_r[:, None] * n + u_theta[:, None] * m)

    def pressure(self, points: Array) -> Array:
        return np.asarray(self._interpolate(self._pressure, points)[0][0])

    def stress(self, points: Array) -> Array:
        factors, n, m = self._interpolate(self._stress, points)
        hoop, radial, shear, polar = factors[..., None, None]
        nn, nm, mm = (a[:, :, None] * b[:, None] for a, b in ((n, n), (n, m), (m, m)))
        return np.asarray(hoop * np.eye(3) + radial * nn + shear * (nm + nm.mT) + polar * mm)


class Inside(_Tabulated):
    """The whole flow inside the droplet. Its pressure is zero at the centre."""

    def __init__(self, solution: Solution) -> None:
        grid, parameters = solution.interior, solution.parameters
        r, mu, reynolds = grid.r.nodes[:, None], grid.mu.nodes, parameters.internal_reynolds
        u_r, u_theta = grid.velocity(solution.b)
        # Along a radius the head obeys ∂_r H = −∂_μ((1 − μ²) q) − Re_i r q u_θ sin θ.
        ring = (1 - mu**2) * grid.vorticity(solution.b)
        head = grid.r.integral @ (-ring @ grid.mu.derivative.T - reynolds * r * ring * u_theta)
        kinetic = reynolds * (u_r**2 + (1 - mu**2) * u_theta**2) / 2
        pressure = head + grid.r.at(0.0) @ kinetic - kinetic
        viscous = _viscous_stress(r, r * grid.r.derivative, grid.mu, u_r, u_theta)
        solidity = 1 - parameters.mobility
        velocity = parameters.mobility * np.stack([u_r, u_theta])
        super().__init__(grid.r, grid.mu, velocity, solidity * pressure, solidity * viscous)


class _Near(_Tabulated):
    """The disturbance between the droplet and the outer boundary."""

    def __init__(self, solution: Solution) -> None:
        grid = solution.exterior
        u_r, u_theta = grid.velocity(solution.x)
        velocity = np.stack([u_r - grid.mu.nodes, u_theta + 1])
        viscous = _viscous_stress(grid.r, grid.log_r.derivative, grid.mu, *velocity)
        super().__init__(grid.log_r, grid.mu, velocity, outer_pressure(solution), viscous)

    def _coordinate(self, r: Array) -> Array:
        return np.log(r)


class Outside:
    """The disturbance outside: the solution, and beyond its grid Oseen's wake of the same drag."""

    def __init__(self, solution: Solution, drag: float) -> None:
        self._near = _Near(solution)
        self._far = Oseenlet(solution.parameters.reynolds, -drag)
        self._boundary = solution.exterior.r[-1, 0]

    def _join(self, quantity: str, shape: tuple[int, ...], points: Array) -> Array:
        near = np.linalg.norm(points, axis=1) <= self._boundary
        values = np.empty((len(points), *shape))
        for region, part in ((near, self._near), (~near, self._far)):
            if region.any():
                values[region] = getattr(part, quantity)(points[region])
        return values

    def velocity(self, points: Array) -> Array:
        return self._join("velocity", (3,), points)

    def pressure(self, points: Array) -> Array:
        return self._join("pressure", (), points)

    def stress(self, points: Array) -> Array:
        return self._join("stress", (3, 3), points)
