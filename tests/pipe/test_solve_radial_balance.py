"""`solve` with φ(r) found from the radial forces."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial import Chebyshev

import dropflow as df
from dropflow.errors import ConvergenceError, InputError
from dropflow.pipe import RadialBalance, solve

DROPS = df.Suspension(radius=1e-3, rho_f=1000, rho_p=900, mu_f=0.17, mu_p=0.17)
R, EDGE = 0.02, 0.019
VOLUME = 4 / 3 * np.pi * DROPS.radius**3
CORE = np.linspace(0, EDGE, 200)


@pytest.mark.parametrize("geometry", ["pipe", "channel"])
def test_a_trace_of_droplets_takes_the_barometric_profile(geometry):
    variance, length = 1e-6, R / 3
    push = DROPS.rho_p * VOLUME * variance / length
    balance = RadialBalance(1e-10, lift=lambda at: push)
    flow = solve(DROPS, R, balance, geometry=geometry, covariance=variance * np.eye(3))
    np.testing.assert_allclose(flow.phi(CORE) / flow.phi(0), np.exp(CORE / length), rtol=1e-7)
    assert flow.mean_phi == pytest.approx(1e-10, rel=1e-12)
    if geometry == "channel":  # the wall bears the lift, and the droplets' pressure on the axis
        on_axis = DROPS.rho_p * variance * flow.phi(0)
        assert flow.contact_force == pytest.approx(on_axis + push / VOLUME * 1e-10 * EDGE, rel=1e-7)


@pytest.mark.parametrize("drag", df.DRAG_LAWS)
def test_the_lift_that_a_profile_needs_gives_that_profile(drag):
    def phi(r):
        return 0.03 + 0.02 * np.cos(np.pi * r / R)

    options = {"drag": drag, "covariance": "sedimentation", "mean_velocity": 0.01}
    given = solve(DROPS, R, phi, **options)

    def slope(function):
        return Chebyshev.interpolate(function, 50, [0, EDGE]).deriv()

    # L = φ P′ − Σᵖ⊥′, with C⊥ = φ^⅔ U_r²
    particle = slope(lambda r: -DROPS.rho_p * phi(r) ** (5 / 3) * given.u_r(r) ** 2)
    pressure = slope(given.pressure)
    balance = RadialBalance(
        given.mean_phi, lambda at: VOLUME * (pressure(at.r) - particle(at.r) / phi(at.r))
    )
    found = solve(DROPS, R, balance, **options)
    np.testing.assert_allclose(found.phi(CORE), phi(CORE), rtol=1e-6)
    assert found.contact_force == pytest.approx(given.contact_force, rel=1e-6)


def test_without_lift_or_wall_drag_phi_is_uniform():
    flow = solve(DROPS, R, RadialBalance(0.02), covariance="sedimentation", wall_drag=False)
    np.testing.assert_allclose(flow.phi(CORE), 0.02, rtol=1e-10)
    stress = DROPS.rho_p * 0.02 ** (5 / 3) * flow.u_r(EDGE) ** 2
    assert flow.contact_force == pytest.approx(stress, rel=1e-10)


def test_a_restoring_lift_empties_the_edge_and_leaves_no_contact_force():
    # For φ → 0, (5/2) ρ_p U_r² φ^⅔ = k (r0² − r²)/2, whose mean over a pipe fixes r0.
    peak, front = 1e-9, 0.6 * R
    u_s = 100 * 9.81 * DROPS.radius**2 / (3.75 * DROPS.mu_f)
    stiffness = 5 * DROPS.rho_p * u_s**2 * peak ** (2 / 3) / front**2
    balance = RadialBalance(0.4 * peak * (front / EDGE) ** 2, lambda at: -stiffness * VOLUME * at.r)
    flow = solve(DROPS, R, balance, covariance="sedimentation", drag="stokes", wall_drag=False)
    exact = peak * np.maximum(1 - (CORE / front) ** 2, 0) ** 1.5
    np.testing.assert_allclose(flow.phi(CORE), exact, atol=1e-3 * peak)
    assert flow.phi(0.61 * R) == 0
    assert flow.contact_force == 0


@pytest.mark.parametrize("rho_p", [900, 1.2])
def test_shear_lift_in_upflow_leaves_a_core_in_hydrostatic_balance(rho_p):
    """Lift moves droplets to the wall until the core's buoyancy cancels the pressure gradient."""
    s = replace(DROPS, rho_p=rho_p, mu_p=0.0)

    def lift(at):
        return 0.5 * s.rho_f * VOLUME * at.u_r * at.shear

    weight = (s.rho_f - s.rho_p) * 9.81
    options = {"covariance": "sedimentation", "wall_drag": False, "tolerance": 1e-6}
    flow = solve(s, R, RadialBalance(0.02, lift), pressure_gradient=-0.018 * weight, **options)
    assert flow.phi([0, R / 4]) == pytest.approx(0.018, rel=1e-3)
    assert flow.phi(EDGE) > 0.025
    assert flow.mean_phi == pytest.approx(0.02, rel=1e-10)

    # L = φ P′ − Σᵖ⊥′ in the peak at the wall
    r, step = np.linspace(0.85, 0.94, 7) * R, 1e-5 * R
    beside = np.array([r - step, r + step])
    particle = -s.rho_p * flow.phi(beside) ** (5 / 3) * flow.u_r(beside) ** 2
    needed = np.diff(flow.pressure(beside) - particle / flow.phi(r), axis=0)[0] / (2 * step)
    exerted = 0.5 * s.rho_f * flow.u_r(r) * flow.shear(r)
    np.testing.assert_allclose(needed, exerted, atol=1e-4 * exerted.max())


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"fluid_covariance": "potential_flow"},
        {"covariance": np.diag([0, 0, 1e-7])},
        {"covariance": "sedimentation", "gravity": 0},
        {"covariance": "sedimentation", "s": replace(DROPS, rho_p=0)},
    ],
)
def test_closures_with_no_particle_stress_do_not_determine_phi(options):
    with pytest.raises(InputError, match="do not determine phi"):
        solve(**{"s": DROPS, "radius": R, "phi": RadialBalance(0.01)} | options)


def test_separate_regions_do_not_determine_phi():
    balance = RadialBalance(1e-3, lambda at: -5e-10 * np.sin(2 * np.pi * at.r / (0.7 * R)))
    with pytest.raises(InputError, match="2 separate regions"):
        solve(DROPS, R, balance, covariance="sedimentation", tolerance=1e-4)


def test_a_lift_that_packs_the_droplets_is_an_error():
    balance = RadialBalance(0.3, lambda at: 1e-8)
    with pytest.raises(ConvergenceError, match="no steady phi"):
        solve(DROPS, R, balance, covariance=1e-7 * np.eye(3), elements=2)


@pytest.mark.parametrize(
    ("mean", "lift", "message"),
    [
        (0.0, None, "mean"),
        (0.01, 1e-9, "function"),
        (0.01, lambda at: at.r * np.nan, "lift must be finite"),
        (0.01, lambda at: np.zeros(2), "lift must return"),
    ],
)
def test_a_bad_balance_is_explained(mean, lift, message):
    with pytest.raises(InputError, match=message):
        solve(DROPS, R, RadialBalance(mean, lift), covariance="sedimentation")
