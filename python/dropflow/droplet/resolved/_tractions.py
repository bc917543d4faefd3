"""Pressure outside the droplet, and the moments of the tractions on its surface."""

import numpy as np

from dropflow.droplet._inputs import Array
from dropflow.droplet.resolved._system import Solution

_AZIMUTHS = 4  # equally spaced: exact for products of up to three components


def outer_pressure(solution: Solution) -> Array:
    """The pressure at the exterior's nodes, zero at infinity.

    The head H = p + Re(u² − 1)/2 is integrated inward along the upstream axis, where
    D H = −2g/r, and from there around each circle, where r ∂_μ H = (D − Re r u_r) g.
    """
    grid, reynolds = solution.exterior, solution.parameters.reynolds
    r, g = grid.r, grid.vorticity(solution.x)
    u_r, u_theta = grid.velocity(solution.x)

    upstream = g @ grid.mu.at(-1.0).T / r
    # Beyond the outer boundary the flow is Oseen's, whose head is known.
    at_boundary = upstream[-1] / (1 + reynolds * r[-1] / 2)
    on_axis = at_boundary + 2 * (grid.log_r.weights - grid.log_r.integral) @ upstream
    slope = grid.log_r.derivative @ g / r - reynolds * u_r * g
    head = on_axis + slope @ grid.mu.integral.T
    return np.asarray(head - reynolds * (u_r**2 + (1 - grid.mu.nodes**2) * u_theta**2 - 1) / 2)


def surface_moments(solution: Solution) -> tuple[Array, Array, Array, Array]:
    """The fields of `Moments`, in their order, from the traction t = σ·n on the outer side.

    As the droplet is at rest, ∫u = 0, and the divergence theorem turns its volume integrals
    of 2e_ij and 2e_ij r_k into surface integrals of u_i n_j + u_j n_i and that times r_k.
    """
    grid = solution.exterior
    mu = grid.mu.nodes
    sin = np.sqrt(1 - mu**2)
    g = grid.vorticity(solution.x)[0]
    u_theta = grid.velocity(solution.x)[1][0]  # over sin θ
    stretching = sin**2 * (grid.mu.derivative @ u_theta) - 2 * mu * u_theta  # ∂_r u_r
    normal_stress = 2 * stretching - outer_pressure(solution)[0]
    shear_stress = -sin * (g + 2 * u_theta)

    angle = 2 * np.pi * np.arange(_AZIMUTHS)[:, None] / _AZIMUTHS
    outward = np.stack([np.cos(angle), np.sin(angle), np.zeros_like(angle)])
    up = np.array([0.0, 0.0, 1.0])[:, None, None]
    n, tangent = sin * outward + mu * up, mu * outward - sin * up  # [i, azimuth, μ]
    area = grid.mu.weights * 2 * np.pi / _AZIMUTHS
    t = area * (normal_stress * n + shear_stress * tangent)
    u = area * sin * u_theta * tangent
    tn, strain = t[:, None] * n, u[:, None] * n + n[:, None] * u
    return (
        t.sum(axis=(1, 2)),
        (tn - strain).sum(axis=(2, 3)),
        np.einsum("ijam,kam->ijk", tn / 2 - strain, n),
        strain.sum(axis=(2, 3)) / 2,
    )
