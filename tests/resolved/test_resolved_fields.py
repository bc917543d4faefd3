"""The fields of df.droplet.resolve, checked in Cartesian form against their own equations."""

import math

import numpy as np
import pytest
from numpy.linalg import norm

from dropflow.droplet import resolve, stokes_flow

STEP = 1e-4


@pytest.fixture(scope="module", params=[(0.5, 20, 3), (math.inf, 5, 1), (0, 1, 1)], ids=str)
def flow(request):
    return resolve(*request.param)


def sphere(size):
    """Nodes and weights on the unit sphere, dense at the poles; exact in the azimuth."""
    polar, weights = np.polynomial.legendre.leggauss(size)
    theta, phi = np.meshgrid(np.pi * (polar + 1) / 2, 0.3 + 2 * np.pi * np.arange(5) / 5)
    n = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)
    return n.reshape(-1, 3), (weights * np.sin(theta) * np.pi**2 / 5).ravel()


def random_points(inner, outer):
    random = np.random.default_rng(0)
    points = random.normal(size=(100, 3))
    return points / norm(points, axis=1)[:, None] * random.uniform(inner, outer, (100, 1))


def gradient(field, points):
    """The last index is the derivative's."""
    steps = STEP * np.eye(3)
    return np.stack([field(points + h) - field(points - h) for h in steps], -1) / (2 * STEP)


@pytest.mark.parametrize("radii", [(0.05, 0.98), (1.02, 4)], ids=["inside", "outside"])
def test_navier_stokes_equations_hold(flow, radii):
    points, inside = random_points(*radii), radii[0] < 1
    viscosity, density = (flow.viscosity_ratio, flow.density_ratio) if inside else (1, 1)
    grad_u, stress = gradient(flow.velocity, points), flow.stress(points)
    assert np.abs(np.einsum("pii->p", grad_u)).max() < 1e-4
    if viscosity == 0:
        assert not stress.any()
        return
    advection = density * flow.reynolds * np.einsum("pij,pj->pi", grad_u, flow.velocity(points))
    divergence = np.einsum("pijj->pi", gradient(flow.stress, points))
    assert np.abs(divergence - advection).max() < 2e-3 * flow.reynolds
    if viscosity == math.inf:
        assert not flow.velocity(points).any()
        return
    newtonian = viscosity * (grad_u + grad_u.mT) - flow.pressure(points)[:, None, None] * np.eye(3)
    assert np.abs(stress - newtonian).max() < 1e-4


def test_interface_conditions_hold(flow):
    n = sphere(20)[0]
    assert np.abs(np.sum(flow.velocity(n) * n, axis=1)).max() < 1e-8
    assert np.abs(flow.velocity(n) - flow.velocity(n, "inside")).max() < 1e-4
    jump = np.einsum("pij,pj->pi", flow.stress(n) - flow.stress(n, "inside"), n)
    assert np.abs(np.cross(jump, n)).max() < 5e-3


def test_moments_are_the_integrals_of_the_fields(flow):
    n, area = sphere(48)
    t = area[:, None] * np.einsum("pij,pj->pi", flow.stress(n), n)
    nodes, weights = np.polynomial.legendre.leggauss(16)
    radius = (nodes + 1) / 2
    r = (radius[:, None, None] * n).reshape(-1, 3)
    grad_u = gradient(flow.velocity, r)
    e = np.outer(weights * radius**2 / 2, area).reshape(-1, 1, 1) * (grad_u + grad_u.mT) / 2
    second = np.einsum("pi,pj,pk->ijk", t, n, n) / 2 - 2 * np.einsum("pij,pk->ijk", e, r)
    assert norm(flow.force - t.sum(0)) < 1e-4 * norm(flow.force)
    assert norm(flow.first_moment - t.T @ n + 2 * e.sum(0)) < 1e-4 * norm(flow.first_moment)
    assert norm(flow.second_moment - second) < 1e-4 * norm(second)
    assert flow.internal_strain == pytest.approx(e.sum(0), abs=1e-4)


@pytest.mark.parametrize("radius", [3, 30, 1000])
def test_the_momentum_that_the_wake_lacks_is_the_drag(flow, radius):
    n, area = sphere(400)
    u = flow.disturbance.velocity(radius * n)
    flux = flow.stress(radius * n)[:, 2] - flow.reynolds * u[:, 2:] * flow.velocity(radius * n)
    assert radius**2 * area @ np.sum(flux * n, axis=1) == pytest.approx(flow.force[2], rel=5e-3)


def test_at_low_reynolds_the_fields_are_those_of_hadamard_and_rybczynski():
    points = np.vstack([random_points(0, 3), [[0, 0, 0], [0, 0, 2], [0, 0, -0.5]]])
    slow, creeping = resolve(2, 0.01), stokes_flow(2)
    assert slow.velocity(points) == pytest.approx(creeping.velocity(points), abs=0.01)
    assert slow.stress(points) == pytest.approx(creeping.stress(points), abs=0.04)


def test_the_wake_behind_a_solid_sphere_separates_near_reynolds_ten():
    behind = [0, 0, 1.02]
    assert resolve(math.inf, 9).velocity(behind)[2] > 0 > resolve(math.inf, 12).velocity(behind)[2]


def test_points_of_any_shape(flow):
    assert flow.velocity(np.zeros((0, 3))).shape == (0, 3)
    assert flow.stress(np.ones((2, 4, 3))).shape == (2, 4, 3, 3)
    assert flow.pressure([0, 0, 0]) == pytest.approx(0, abs=1e-8)
