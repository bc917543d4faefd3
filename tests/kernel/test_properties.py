"""Symmetries that any right closure has, and agreement between the functions."""

import numpy as np
import pytest
from kernel.sample_cells import assert_close, cells, gradient, pick, suspension
from scipy.stats import ortho_group

import dropflow as df

pytestmark = [
    pytest.mark.parametrize("averaging", df.AVERAGINGS),
    pytest.mark.parametrize("drag", df.DRAG_LAWS),
]


def turned(q, array):
    if array.ndim == 1:
        return array
    return array @ q.T if array.ndim == 2 else q @ array @ q.T


@pytest.mark.parametrize("seed", range(4))
def test_rotation_and_reflection(drag, averaging, seed):
    s, given, q = suspension(seed), cells(30, seed), ortho_group.rvs(3, random_state=seed)
    before = df.closures(s, **given, drag=drag, averaging=averaging)
    given = {name: turned(q, array) for name, array in given.items()}
    after = df.closures(s, **given, drag=drag, averaging=averaging)
    for old, new in zip(before, after, strict=True):
        assert_close(new, turned(q, old), 1e-10)


@pytest.mark.parametrize(("m", "kg", "t"), [(100, 1000, 1), (1e6, 1e-3, 1e-4), (1e-4, 7, 1e5)])
def test_change_of_units(drag, averaging, m, kg, t):
    s, given = suspension(), cells(30)
    before = df.closures(s, **given, drag=drag, averaging=averaging)
    rho, mu, speed = kg / m**3, kg / (m * t), m / t
    s = df.Suspension(s.radius * m, s.rho_f * rho, s.rho_p * rho, s.mu_f * mu, s.mu_p * mu)
    units = [1, speed, 1 / t, 1 / (m * t), 1 / t, speed**2, speed**2, m, 1 / m]
    given = {name: array * unit for (name, array), unit in zip(given.items(), units, strict=True)}
    after = df.closures(s, **given, drag=drag, averaging=averaging)
    assert_close(after.force, before.force * rho * speed / t, 1e-10)
    assert_close(after.stress_f, before.stress_f * mu / t, 1e-10)


def test_stresses_are_symmetric(drag, averaging):
    s, given = suspension(), cells(30)
    stress = df.closures(s, **given, drag=drag, averaging=averaging).stress_f
    k = df.second_moment(s, given["u_r"], drag, reynolds=3)
    np.testing.assert_array_equal(stress, stress.swapaxes(1, 2))
    np.testing.assert_array_equal(k, k.swapaxes(1, 2))


def test_one_pass_equals_the_parts(drag, averaging):
    s, c = suspension(), cells(30, speed=1)
    phi, model = c["phi"][:, None], {"drag": drag, "averaging": averaging}
    w = df.slip_flux(s, **pick(c, "phi", "u_r", "covariance", "wall_distance"), **model)
    re = df.reynolds(s, c["u_r"], c["covariance"])
    force, stress = df.closures(s, **c, **model)
    assert_close(force, s.mu_f * (s.c1 * w / s.radius**2 + phi * s.c2 * c["lap_u"]))
    assert_close(
        stress,
        df.first_moment(s, **pick(c, "phi", "u_r", "grad_u", "covariance"), drag=drag)
        + df.div_k(s, c["grad_w"], drag, w=w, reynolds=re, grad_reynolds=c["grad_reynolds"])
        - s.rho_f * (1 - phi[..., None]) * c["fluid_covariance"],
    )


@pytest.mark.parametrize("speed", [0.01, 1, 20])  # Re on both sides of 50
def test_div_k_is_the_divergence_of_k(drag, averaging, speed):
    s, rng = suspension(), np.random.default_rng(1)
    u0, du, x = rng.normal(size=3), rng.normal(size=(3, 3)), np.zeros(3)

    def state(x):
        phi, u_r = 0.03 * np.exp(x @ u0), speed * (u0 + np.sin(x @ du))
        w = df.slip_flux(s, phi, u_r, "sedimentation", drag=drag, averaging=averaging)
        return w, df.reynolds(s, u_r, "sedimentation", phi=phi)

    def k(x):
        w, re = state(x)
        return df.second_moment(s, w, drag, re)

    w, re = state(x)
    grad_w, grad_re = (gradient(lambda x, i=i: state(x)[i], x, 1e-3) for i in range(2))
    found = df.div_k(s, grad_w, drag, w=w, reynolds=re, grad_reynolds=grad_re)
    assert_close(found, np.einsum("kijk->ij", gradient(k, x, 1e-3)), 1e-7)
