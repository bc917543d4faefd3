"""The kernel's closures follow from the theorem's raw moments, which never read them."""

import numpy as np
import pytest
from droplet.calculus import VISCOSITY_RATIOS, random_ambient
from numpy.testing import assert_allclose

import dropflow as df

RADIUS, RHO_F, MU_F, PHI = 0.7e-3, 950, 0.04, 0.02
SPEED = 0.01  # the unit of velocity
REYNOLDS = RHO_F * RADIUS * SPEED / MU_F
PER_VOLUME = PHI / (4 / 3 * np.pi * RADIUS**3) * MU_F * SPEED * RADIUS  # n times the unit of force


def assert_close(actual, expected):
    assert_allclose(actual, expected, rtol=0, atol=1e-10 * np.abs(expected).max())


@pytest.mark.parametrize("viscosity_ratio", VISCOSITY_RATIOS)
def test_force_and_both_stresses(viscosity_ratio):
    s = df.Suspension(radius=RADIUS, rho_f=RHO_F, rho_p=800, mu_f=MU_F, mu_p=viscosity_ratio * MU_F)
    ambient = random_ambient(5)
    slip, grad_u, hess_u = ambient["slip"], ambient["grad_u"] / 100, ambient["hess_u"] / 1000
    u_r, shear = SPEED * slip, SPEED / RADIUS * grad_u
    lap_u = SPEED / RADIUS**2 * np.einsum("iik->k", hess_u)

    raw = df.droplet.moments(
        viscosity_ratio, REYNOLDS, 800 / RHO_F, slip=slip, grad_u=grad_u, hess_u=hess_u
    )
    assert_close(df.closures(s, PHI, u_r, lap_u=lap_u).force, PER_VOLUME * raw.force)
    assert_close(df.first_moment(s, PHI, u_r, shear), PER_VOLUME * RADIUS * raw.first_moment)

    # The kernel's K is that of translation. The stress holds −∂_k R_ijk and the force its
    # divergence, which sees only R_i(jk); K is the equivalent tensor that is symmetric in ij.
    second = df.droplet.moments(viscosity_ratio, REYNOLDS, slip=slip).second_moment
    even = PER_VOLUME * RADIUS**2 * (second + second.swapaxes(1, 2)) / 2
    k = df.second_moment(s, df.slip_flux(s, PHI, u_r))
    assert_close(k, np.einsum("kij->ijk", even) - even - np.einsum("jik->ijk", even))
    assert_close((k + k.swapaxes(1, 2)) / 2, -even)
