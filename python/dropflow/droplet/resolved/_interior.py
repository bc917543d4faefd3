"""The flow inside the droplet, by a Galerkin method on polynomials of the ball.

The stream function is ψ = Σ b[l, n] R_ln(r) (1 − μ²) P′_l(μ), l ≥ 1, with

    R_l0 = r^(l+1) (r² − 1)/2                          creeping flow; it alone moves the surface
    R_ln = r^(l+1) (r² − 1)² P_(n−1)^(2, l+½)(2r² − 1)

For each such function χ, with q = E²ψ/(r²(1 − μ²)) and the internal Reynolds number Re_i:

    ∫ [E²ψ E²χ/(1 − μ²) + Re_i q (∂_r ψ ∂_μ χ − ∂_μ ψ ∂_r χ)] dr dμ = ∮ E²ψ ∂_r χ/(1 − μ²) dμ

Advection does no work in this form, which keeps it stable when Re_i is in the thousands.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from dropflow.droplet._inputs import Array
from dropflow.droplet.resolved._axis import Axis

_FILTER, _SHARPNESS = 5e-3, 16


class _Basis(NamedTuple):
    """A quantity of each basis function, as a radial part [l, n, r] times an angular one [l, μ]."""

    radial: Array
    angular: Array

    def expand(self, b: Array) -> Array:
        """The field [r, μ] with coefficients b."""
        return np.asarray(np.einsum("ln,lnr->rl", b, self.radial) @ self.angular)

    def project(self, field: Array) -> Array:
        """The sums [l, n] over the nodes of the field times each function."""
        return np.asarray(np.einsum("lnr,lr->ln", self.radial, self.angular @ field.T))

    def couple(self, field: Array, other: "_Basis") -> Array:
        """The matrix of b -> project(field * other.expand(b))."""
        around = (self.angular[:, None] * field) @ other.angular.T  # [l, r, k]
        trial = around[..., None] * other.radial.transpose(2, 0, 1)  # [l, r, k, m]
        matrix = self.radial @ trial.reshape(*around.shape[:2], -1)
        return np.asarray(matrix).reshape(-1, matrix.shape[-1])


class Interior:
    """The unknown b, shape (angular, radial)."""

    def __init__(self, radial: int, angular: int) -> None:
        self.shape = (angular, radial)
        # Enough nodes to integrate the advection term exactly.
        self.r = Axis(3 * (2 * radial + angular + 1) // 2, 0.0, 1.0)
        self.mu = Axis(3 * angular // 2 + 2, -1.0, 1.0)
        r, mu = self.r.nodes, self.mu.nodes
        self._weights = np.outer(self.r.weights, self.mu.weights)

        degree = np.arange(1, angular + 1)[:, None, None]
        order = np.arange(radial - 1)[:, None]
        creeping = r ** (degree + 1) * (r**2 - 1) / 2
        bubbles = (r**2 - 1) * special.eval_jacobi(order, 2, degree + 0.5, 2 * r**2 - 1)
        value = creeping * np.concatenate([np.ones_like(creeping), bubbles], axis=1)
        slope = value @ self.r.derivative.T
        # E² turns R_ln into a multiple of r^(l+1) P_n^(0, l+½); P_n(1) = 1 fixes the multiple.
        n = np.arange(radial)[:, None]
        at_wall = np.where(n == 0, 2 * degree + 3, 2 * n * (n + 1))
        q = at_wall * r ** (degree - 1) * special.eval_jacobi(n, 0, degree + 0.5, 2 * r**2 - 1)

        shape = self.surface_modes(mu)
        ring = (1 - mu**2) * shape
        self._d_r = _Basis(slope, ring)
        self._d_mu = _Basis(value, ring @ self.mu.derivative.T)
        self._q = _Basis(q, shape)
        self.surface_norms: Array = (ring * shape) @ self.mu.weights
        self._viscous: Array = ((r**2 * q) ** 2 @ self.r.weights) * self.surface_norms[:, None]
        # Added viscosity, on the last modes only, takes up what the grid cannot resolve.
        last = (degree[:, 0] / angular) ** _SHARPNESS + (n.T / radial) ** _SHARPNESS
        self._filter: Array = _FILTER * last * self._viscous

    def surface_modes(self, mu: Array) -> Array:
        """P′_l(μ), shape (l, μ): the surface velocity is u_θ = −sin θ Σ b[l, 0] P′_l."""
        degree = np.arange(self.shape[0])[:, None]
        return np.asarray(special.eval_gegenbauer(degree, 1.5, mu))

    def velocity(self, b: Array) -> tuple[Array, Array]:
        """u_r and u_θ/sin θ at the nodes."""
        r, mu = self.r.nodes[:, None], self.mu.nodes
        return -self._d_mu.expand(b) / r**2, -self._d_r.expand(b) / (r * (1 - mu**2))

    def vorticity(self, b: Array) -> Array:
        """q at the nodes."""
        return self._q.expand(b)

    def residual(self, b: Array, reynolds: float) -> Array:
        """The left-hand side of the weak form for each χ, flattened."""
        q = reynolds * self._weights * self._q.expand(b)
        advection = self._d_mu.project(q * self._d_r.expand(b))
        advection -= self._d_r.project(q * self._d_mu.expand(b))
        return np.ravel((self._viscous + reynolds * self._filter) * b + advection)

    def jacobian(self, b: Array, reynolds: float) -> Array:
        """The derivative of `residual` with respect to b, flattened."""
        q, d_r, d_mu = (
            reynolds * self._weights * basis.expand(b) for basis in (self._q, self._d_r, self._d_mu)
        )
        by_velocity = self._d_mu.couple(q, self._d_r)
        by_vorticity = self._d_mu.couple(d_r, self._q) - self._d_r.couple(d_mu, self._q)
        viscous = np.diag(np.ravel(self._viscous + reynolds * self._filter))
        return viscous + by_velocity - by_velocity.T + by_vorticity
