"""Each flow against its own equations and boundary conditions."""

from functools import partial

import numpy as np
import pytest
from droplet.calculus import (
    AREAS,
    DELTA,
    NORMALS,
    VISCOSITY_RATIOS,
    Z,
    divergence,
    gradient,
    random_ambient,
    random_jump,
    shares,
    tangential,
    traction,
    twice_strain,
)
from numpy.testing import assert_allclose

from dropflow import droplet

close = partial(assert_allclose, rtol=0, atol=1e-8)
RNG = np.random.default_rng(0)
DIRECTIONS = NORMALS[::7]
OUTSIDE = DIRECTIONS * RNG.uniform(1.1, 4, (len(DIRECTIONS), 1))
INSIDE = np.vstack([DIRECTIONS * RNG.uniform(0, 0.9, (len(DIRECTIONS), 1)), np.zeros(3)])

AMBIENT, STILL = random_ambient(1), {"slip": np.zeros(3)}
PROBLEMS = {
    "translation": {},
    "linear": STILL | {"grad_u": AMBIENT["grad_u"]},
    "quadratic": STILL | {"hess_u": AMBIENT["hess_u"]},
    "stress jump": STILL | {"stress_jump": random_jump(2)},
    "all": AMBIENT | {"stress_jump": random_jump(3)},
}


def assert_newtonian(flow, points, viscosity=1):
    """∇·u = 0 and σ = −pδ + 2μe; an infinite viscosity means e = 0."""
    strain = twice_strain(flow, points)
    viscous = flow.stress(points) + flow.pressure(points)[:, None, None] * DELTA
    close(np.einsum("nii->n", strain), 0)
    droplet_share, fluid_share = shares(viscosity)
    close(fluid_share * viscous, droplet_share * strain)


def assert_stokes(flow, points, viscosity=1):
    assert_newtonian(flow, points, viscosity)
    close(divergence(flow.stress, points), 0)


@pytest.mark.parametrize("viscosity_ratio", [0, 2.5, np.inf])
@pytest.mark.parametrize("name", PROBLEMS)
def test_stokes_flows_solve_their_boundary_value_problem(name, viscosity_ratio):
    problem = PROBLEMS[name]
    flow = droplet.stokes_flow(viscosity_ratio, **problem)
    assert_stokes(flow, OUTSIDE)
    assert_stokes(flow, INSIDE, viscosity_ratio)

    surface = flow.velocity(NORMALS)
    close(flow.velocity(NORMALS, "inside"), surface)
    close(tangential(surface), surface)
    jump = problem.get("stress_jump", np.zeros_like)(NORMALS)
    close(tangential(traction(flow) - traction(flow, "inside")), tangential(jump))

    close(flow.disturbance.velocity(1e10 * DIRECTIONS), 0)
    close(flow.disturbance.pressure(1e10 * DIRECTIONS), 0)
    points = np.vstack([INSIDE, OUTSIDE])
    ambient = (
        problem.get("slip", Z)
        + points @ problem.get("grad_u", np.zeros((3, 3)))
        + np.einsum("ni,nj,ijk->nk", points, points, problem.get("hess_u", np.zeros((3, 3, 3)))) / 2
    )
    close(flow.velocity(points) - flow.disturbance.velocity(points), ambient)


def test_a_stress_jump_of_the_highest_degree_is_met():
    def jump(n):
        return n[:, [2, 0, 1]] ** 8

    flow = droplet.stokes_flow(1, stress_jump=jump)
    close(tangential(traction(flow) - traction(flow, "inside")), tangential(jump(NORMALS)))
    assert_stokes(flow, OUTSIDE)


@pytest.mark.parametrize("viscosity_ratio", VISCOSITY_RATIOS)
def test_translation_is_hadamard_and_rybczynskis_flow(viscosity_ratio):
    s, f = shares(viscosity_ratio)
    flow = droplet.stokes_flow(viscosity_ratio)
    r = np.array([1, 1.5, 7])
    close(flow.velocity(np.outer(r, Z))[:, 2], 1 - (2 + s) / (2 * r) + s / (2 * r**3))
    close(flow.velocity(np.outer(r, DELTA[0]))[:, 2], 1 - (2 + s) / (4 * r) - s / (4 * r**3))
    close(flow.velocity([0, 0, 0]), -f * Z / 2)


def test_singularities_are_stokes_flows_of_the_given_strength():
    q = np.array([0.3, -1.2, 0.7])
    source, dipole, force = (
        droplet.point_source(-2),
        droplet.point_dipole(q),
        droplet.point_force(q),
    )
    for flow, flux, drag in (source, -2, 0), (dipole, 0, 0), (force, 0, q):
        assert_stokes(flow, np.vstack([OUTSIDE, 0.8 * DIRECTIONS]))
        close(AREAS @ (flow.velocity(NORMALS) * NORMALS).sum(axis=1), flux)
        close(-AREAS @ traction(flow), drag)
        close(flow.velocity(1e10 * DIRECTIONS), 0)
        assert np.isnan(flow.velocity([0, 0, 0])).all()
    close(dipole.velocity(OUTSIDE), gradient(droplet.point_source().velocity, OUTSIDE) @ q)


@pytest.mark.parametrize(("viscosity_ratio", "reynolds"), [(0, 0.05), (2, 0), (np.inf, 3)])
def test_the_far_field_solves_oseens_equation_for_the_stokes_drag(viscosity_ratio, reynolds):
    flow = droplet.oseen_flow(viscosity_ratio, reynolds).disturbance
    points = np.vstack([OUTSIDE, 30 * OUTSIDE, 2 * Z, -2 * Z])
    assert_newtonian(flow, points)
    close(divergence(flow.stress, points), reynolds * gradient(flow.velocity, points) @ Z)
    close(flow.velocity(1e10 * np.vstack([DIRECTIONS, Z])), 0)

    # The momentum balance over a sphere gives the point force.
    radius = 0.05
    points = radius * NORMALS
    flux = np.einsum("nij,nj->ni", flow.stress(points), NORMALS)
    flux -= reynolds * flow.velocity(points) * NORMALS[:, 2:]
    close(radius**2 * AREAS @ flux, 2 * np.pi * (2 + shares(viscosity_ratio)[0]) * Z)


def test_the_wake_is_gaussian_and_downstream():
    reynolds, z, x = 0.5, 1e6, np.array([0, 1e3, 3e3])
    flow = droplet.oseen_flow(np.inf, reynolds).disturbance
    deficit = -flow.velocity(np.stack([x, 0 * x, z + 0 * x], axis=1))[:, 2]
    assert_allclose(deficit, 1.5 / z * np.exp(-reynolds * x**2 / (4 * z)), rtol=1e-4)


@pytest.mark.parametrize("viscosity_ratio", [0, 2.5, np.inf])
def test_the_uniformly_valid_flow_joins_the_near_and_far_fields(viscosity_ratio):
    stokes = droplet.stokes_flow(viscosity_ratio)
    for reynolds in 1e-2, 1e-4:
        flow = droplet.uniformly_valid_flow(viscosity_ratio, reynolds)
        assert_newtonian(flow, OUTSIDE)
        assert_stokes(flow, INSIDE, viscosity_ratio)
        # The boundary conditions hold to O(Re) ...
        close(flow.velocity(NORMALS), stokes.velocity(NORMALS), atol=reynolds)
        close(tangential(traction(flow)), tangential(traction(flow, "inside")), atol=2 * reynolds)
        # ... and so does the Navier-Stokes equation, against the size 1/r³ of its viscous terms.
        for distance in 1.5, 1 / reynolds, 5 / reynolds:
            points, disturbance = distance * DIRECTIONS, flow.disturbance
            step = 2e-3 * distance
            viscous = np.einsum("nikk->ni", gradient(disturbance.stress, points, step))
            grad_u = gradient(disturbance.velocity, points, step)
            inertia = reynolds * np.einsum("nij,nj->ni", grad_u, flow.velocity(points))
            close(distance**3 * (viscous - inertia), 0, atol=3 * reynolds)
        far = droplet.oseen_flow(viscosity_ratio, reynolds)
        close(flow.velocity(DIRECTIONS / reynolds), far.velocity(points / 5), atol=reynolds**3)


def test_the_solid_spheres_first_order_flow_solves_its_problem():
    flow, stokes = droplet.solid_sphere_flow(1), droplet.stokes_flow(np.inf)
    close(droplet.solid_sphere_flow(0).stress(OUTSIDE), stokes.stress(OUTSIDE))
    assert_newtonian(flow, OUTSIDE)
    # ∇·σ₁ = u₀·∇u₀
    inertia = np.einsum("nij,nj->ni", gradient(stokes.velocity, OUTSIDE), stokes.velocity(OUTSIDE))
    close(divergence(flow.stress, OUTSIDE), inertia)
    close(flow.velocity(NORMALS), 0)
    close(flow.velocity(INSIDE), 0)
    assert_stokes(flow, INSIDE, np.inf)
    close(tangential(traction(flow)), tangential(traction(flow, "inside")))

    # Far from the sphere, u₁ is the O(Re) term of Oseen's flow near its origin.
    far, small = 1e10 * DIRECTIONS, 1e-6
    oseen, stokeslet = (droplet.oseen_flow(np.inf, re).velocity(DIRECTIONS) for re in (small, 0))
    close(flow.velocity(far) - stokes.velocity(far), (oseen - stokeslet) / small, atol=1e-6)
    close(flow.pressure(far), 0)


@pytest.mark.parametrize("shape", [(), (0,), (2, 0), (3, 1, 2), (9000,)])
def test_points_take_any_leading_shape(shape):
    flow = droplet.uniformly_valid_flow(1, 0.1)
    points = np.random.default_rng(4).normal(size=(*shape, 3))
    assert flow.pressure(points).shape == shape
    assert flow.stress(points).shape == (*shape, 3, 3)
    velocity = flow.velocity(points)
    assert velocity.shape == points.shape
    close(velocity.reshape(-1, 3)[-5:], flow.velocity(points.reshape(-1, 3)[-5:]))
