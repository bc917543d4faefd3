"""The wall factor, the singular jump and the wall function."""

import numpy as np
import pytest
from kernel.sample_cells import RATIOS, assert_close, gradient, suspension

import dropflow as df

POINT = np.array([0.4, -0.7, 0.5])
MOMENT = np.array([[1, 2, 3], [2, -1, 4], [3, 4, 5]]) / 10


def normal(x):
    """Of nested ellipsoids."""
    return x * [1, 2, 5] / np.linalg.norm(x * [1, 2, 5])


def flux(x):
    return np.array([np.sin(x[1]) + x[0], x[0] * x[2] + 1, np.exp(x[0] - x[2])])


def reynolds(x):
    return 8 + x @ [3, 1, -2]


def jump(s, drag):
    w, n, re = (field(POINT) for field in (flux, normal, reynolds))
    grad_w, grad_n, grad_re = (gradient(field, POINT) for field in (flux, normal, reynolds))
    found = df.wall_jump(
        s, w, 3 * n, MOMENT, grad_w, grad_n, drag, reynolds=re, grad_reynolds=grad_re
    )
    stress = MOMENT + df.div_k(s, grad_w, drag, w=w, reynolds=re, grad_reynolds=grad_re)
    return found, stress @ n


def test_wall_factor_of_a_solid_is_faxens():
    s, kappa = suspension(np.inf), np.array([0.005, 0.01, 0.02])
    error = df.wall_factor(s, s.radius / kappa) - 1 / (1 - 9 / 16 * kappa + kappa**3 / 8)
    assert (abs(error) < 0.1 * kappa**4).all()


def test_wall_factor_scales_the_flux_and_stops_at_one_radius():
    s, u = suspension(), [0, 0, 0.1]
    h = df.wall_factor(s, [0, s.radius / 2, s.radius, np.inf])
    assert h[0] == h[1] == h[2] > h[3] == 1
    assert_close(df.slip_flux(s, 0.1, u, wall_distance=s.radius), h[2] * df.slip_flux(s, 0.1, u))


@pytest.mark.parametrize("ratio", RATIOS)
def test_jump_on_a_curved_permeable_surface(ratio):
    s, w, n = suspension(ratio), flux(POINT), normal(POINT)
    found, regular = jump(s, "oseen")

    def gamma(x):
        return -2 * s.mu_f * s.c2 * flux(x) @ normal(x)

    surface_gradient = (np.eye(3) - np.outer(n, n)) @ gradient(gamma, POINT)
    curvature = np.trace(gradient(normal, POINT))
    np.testing.assert_allclose(found.velocity, -s.c2 * (w - (w @ n) * n), atol=1e-14)
    assert found.surface_pressure == pytest.approx(s.mu_f * (2 * s.c2 - s.c3) * (w @ n))
    assert_close(found.traction, regular - surface_gradient + gamma(POINT) * curvature * n, 1e-9)


@pytest.mark.parametrize("drag", df.DRAG_LAWS)
def test_jump_balances_the_singular_stress(drag):
    s = suspension()

    def singular_stress(x):
        w, n, re = flux(x), normal(x), reynolds(x)
        here = df.wall_jump(s, w, n, drag=drag, reynolds=re)
        shear = s.mu_f * np.outer(here.velocity, n)
        k_n = df.second_moment(s, w, drag, re) @ n
        return shear + shear.T - here.surface_pressure * np.eye(3) - k_n

    n = normal(POINT)
    found, regular = jump(s, drag)
    divergence = np.einsum("jk,kij", np.eye(3) - np.outer(n, n), gradient(singular_stress, POINT))
    assert abs(singular_stress(POINT) @ n).max() < 1e-15
    assert abs(found.velocity @ n) < 1e-15
    assert_close(found.traction, regular - divergence, 1e-9)


@pytest.mark.parametrize(("ratio", "slip"), [(0, 1.5), (np.inf, 3)])
def test_wall_slip_is_the_speed_of_intrinsic_convection(ratio, slip):
    found = df.wall_slip(suspension(ratio), 0.01, [0.5, 0, 1], [2, 0, 0], drag="stokes")
    assert_close(found, [0, 0, 0.01 * slip])


@pytest.mark.parametrize("drag", df.DRAG_LAWS)
def test_wall_slip_is_the_layers_shear_plus_the_jump(drag):
    s, phi, u, n = suspension(), 0.02, [0, 0, 1], [-1, 0, 0]  # the fluid is at x > 0
    grad_u = np.array([[0, 0, 40], [0, 0, 0], [7, 0, 0]])
    w = df.slip_flux(s, phi, u, drag=drag)
    step = df.wall_jump(s, w, n, drag=drag, reynolds=df.reynolds(s, u)).velocity
    expected = s.c1 / 2 * w - step + [0, 0, s.radius * phi * s.cM * 40]
    assert_close(df.wall_slip(s, phi, u, n, grad_u, drag=drag), expected)
