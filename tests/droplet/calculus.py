"""Finite differences and Gauss quadrature that share no code with df.droplet."""

import numpy as np
from numpy.polynomial.legendre import leggauss

DELTA = np.eye(3)
Z = DELTA[2]
VISCOSITY_RATIOS = [0, 0.3, 4, 1e9, np.inf]


def shares(viscosity_ratio):
    """λ/L and 1/L."""
    fluid = 1 / (1 + viscosity_ratio)
    return 1 - fluid, fluid


def gradient(function, points, step=2e-3):
    """The derivative on a new last axis, to sixth order."""
    stencil = {1: 3 / 4, 2: -3 / 20, 3: 1 / 60, -1: -3 / 4, -2: 3 / 20, -3: -1 / 60}
    shifts = step * np.multiply.outer(list(stencil), DELTA)
    values = function(points + shifts[:, :, None])
    return np.einsum("s,sk...->...k", list(stencil.values()), values) / step


def divergence(function, points):
    return np.einsum("...kk->...", gradient(function, points))


def _sphere(order):
    z, weights = leggauss(order)
    z, azimuth = np.meshgrid(z, np.arange(2 * order) * np.pi / order)
    ring = np.sqrt(1 - z**2)
    normals = np.stack([ring * np.cos(azimuth), ring * np.sin(azimuth), z], axis=-1)
    return normals.reshape(-1, 3), np.tile(weights, 2 * order) * np.pi / order


NORMALS, AREAS = _sphere(8)
_nodes, _weights = leggauss(6)
_radii = (_nodes + 1) / 2
BALL = np.multiply.outer(_radii, NORMALS).reshape(-1, 3)
VOLUMES = np.outer(_radii**2 * _weights / 2, AREAS).ravel()


def traction(flow, side=None):
    return np.einsum("nij,nj->ni", flow.stress(NORMALS, side), NORMALS)


def tangential(vectors):
    return vectors - NORMALS * (vectors * NORMALS).sum(axis=1, keepdims=True)


def twice_strain(flow, points):
    grad = gradient(flow.velocity, points)
    return grad + grad.swapaxes(1, 2)


def direct_moments(flow):
    """The moments by their definitions, from the flow's own traction and inner velocity."""
    t, e2 = traction(flow.disturbance), twice_strain(flow.disturbance, BALL)
    strain = np.einsum("n,nij->ij", VOLUMES, e2)
    return {
        "force": AREAS @ t,
        "first_moment": np.einsum("n,ni,nj->ij", AREAS, t, NORMALS) - strain,
        "second_moment": np.einsum("n,ni,nj,nk->ijk", AREAS, t, NORMALS, NORMALS) / 2
        - np.einsum("n,nij,nk->ijk", VOLUMES, e2, BALL),
        "internal_strain": strain / 2,
    }


def random_ambient(seed):
    """Keyword arguments for a general incompressible quadratic flow."""
    rng = np.random.default_rng(seed)
    grad_u = rng.normal(size=(3, 3))
    grad_u[2, 2] -= np.trace(grad_u)
    hess_u = rng.normal(size=(3, 3, 3))
    hess_u += hess_u.swapaxes(0, 1)
    for i in range(3):
        hess_u[i, i, i] -= np.trace(hess_u[i])
    return {"slip": rng.normal(size=3), "grad_u": grad_u, "hess_u": hess_u}


def random_jump(seed):
    """A general quadratic b(n)."""
    rng = np.random.default_rng(seed)
    b0, b1, b2 = (rng.normal(size=(3,) * rank) for rank in (1, 2, 3))
    return lambda n: b0 + n @ b1 + np.einsum("ni,nj,ijk->nk", n, n, b2)
