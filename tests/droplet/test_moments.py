"""The reciprocal theorem against published results and against direct integration."""

from functools import partial

import numpy as np
import pytest
from droplet.calculus import (
    DELTA,
    VISCOSITY_RATIOS,
    Z,
    direct_moments,
    random_ambient,
    random_jump,
    shares,
)
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from dropflow import droplet

close = partial(assert_allclose, rtol=0, atol=1e-10)
every_droplet = pytest.mark.parametrize("viscosity_ratio", VISCOSITY_RATIOS)
STILL = np.zeros(3)


def assert_same(moments, expected):
    for name, value in expected.items():
        close(getattr(moments, name), value, err_msg=name)


@every_droplet
@pytest.mark.parametrize(("reynolds", "density_ratio"), [(0, 1), (0.4, 0), (0.4, 1000)])
def test_translation_gives_the_papers_results_at_any_density(
    viscosity_ratio, reynolds, density_ratio
):
    s, f = shares(viscosity_ratio)
    b = 2 * f + 3 * s
    oseen = 1 + reynolds * b / 8
    m1 = (63 * s**3 + 150 * s**2 * f + 112 * s * f**2 + 28 * f**3) / 80
    m2 = (26 * s**3 + 65 * s**2 * f + 54 * s * f**2 + 16 * f**3) / 80
    strain = -np.pi * reynolds * f * (12 * s**2 + 23 * s * f + 10 * f**2) / 100
    second = 2 / 3 * f * np.multiply.outer(DELTA, Z) + s * np.multiply.outer(Z, DELTA)
    assert_same(
        droplet.moments(viscosity_ratio, reynolds, density_ratio),
        {
            "force": 2 * np.pi * b * oseen * Z,
            "first_moment": 4 * np.pi / 3 * reynolds * (m2 * DELTA - m1 * np.outer(Z, Z)),
            "second_moment": np.pi * oseen * second,
            "internal_strain": strain * (np.outer(Z, Z) - DELTA / 3),
        },
    )


def test_the_small_strain_of_a_viscous_droplet_keeps_its_digits():
    strain = droplet.moments(1e12, 1).internal_strain[2, 2]
    assert_allclose(strain, -np.pi * 12 / 100 / 1e12 * 2 / 3, rtol=1e-8)


@every_droplet
def test_faxens_law_and_taylors_stresslet(viscosity_ratio):
    s, f = shares(viscosity_ratio)
    ambient = random_ambient(0)
    laplacian = np.einsum("iik->k", ambient["hess_u"])
    strain = (ambient["grad_u"] + ambient["grad_u"].T) / 2
    assert_same(
        droplet.moments(viscosity_ratio, **ambient),
        {
            "force": 2 * np.pi * (2 * f + 3 * s) * ambient["slip"] + np.pi * s * laplacian,
            "first_moment": 4 * np.pi / 3 * (2 * f + 5 * s) * strain,
            # The surface moves at the tangential part of E·n/L.
            "internal_strain": 4 * np.pi * (f / 5 - 1 / 3) * strain,
        },
    )


@every_droplet
def test_a_free_droplet_moves_to_low_tension_at_the_thermocapillary_speed(viscosity_ratio):
    grad_tension = np.array([0.3, -0.4, 1.2])
    thrust = droplet.moments(viscosity_ratio, slip=STILL, stress_jump=-grad_tension).force
    velocity = thrust / droplet.moments(viscosity_ratio).force[2]
    assert_allclose(velocity, -2 * grad_tension / (3 * (2 + 3 * viscosity_ratio)), 1e-8, 1e-20)


@every_droplet
def test_the_theorem_equals_direct_integration_in_a_general_flow(viscosity_ratio):
    problem = random_ambient(1) | {"stress_jump": random_jump(2)}
    expected = direct_moments(droplet.stokes_flow(viscosity_ratio, **problem))
    assert_same(droplet.moments(viscosity_ratio, **problem), expected)


def test_the_inertial_terms_equal_direct_integration_around_a_solid():
    assert_same(droplet.moments(np.inf, 0.7), direct_moments(droplet.solid_sphere_flow(0.7)))


def test_the_moments_turn_with_the_slip_and_scale_with_the_unit_of_velocity():
    turn, speed = Rotation.from_rotvec([0.4, -1.1, 0.5]).as_matrix(), 2.5
    base = droplet.moments(0.7, 0.5)
    assert_same(
        droplet.moments(0.7, 0.5 / speed, slip=speed * turn @ Z),
        {
            "force": speed * turn @ base.force,
            "first_moment": speed * turn @ base.first_moment @ turn.T,
            "second_moment": speed * np.einsum("ia,jb,kc,abc", *[turn] * 3, base.second_moment),
        },
    )


@pytest.mark.parametrize("edge", [-0.9999, -0.5, 1e-5, 0.3, 0.995])
def test_a_stress_on_a_cap_is_integrated_across_its_edge(edge):
    def jump(n):
        along = Z - n * n[:, 2:]
        return (n[:, 2:] > edge) * along / np.linalg.norm(along, axis=1, keepdims=True)

    # The auxiliary surface speed is sin θ/(2L), so F = (π/L) ∫ √(1 − z²) dz over the cap.
    expected = np.pi / 2 * (np.arccos(edge) - edge * np.sqrt(1 - edge**2)) / 2
    close(droplet.moments(1, slip=STILL, stress_jump=jump).force, expected * Z, atol=1e-9)


@pytest.mark.parametrize(
    "jump",
    [
        np.zeros_like,
        lambda n: np.exp(n[:, :1]) * n,
        lambda n: ((n[:, :1] + 1j * n[:, 1:2]) ** 12).real * Z,
    ],
    ids=["zero", "normal", "fine ripples"],
)
def test_a_stress_jump_without_low_harmonics_changes_nothing(jump):
    moments = droplet.moments(1, slip=STILL, stress_jump=jump)
    assert_same(moments, dict.fromkeys(vars(moments), 0))
