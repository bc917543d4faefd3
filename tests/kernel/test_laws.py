"""The drag laws, variance models, terminal velocity and deformation."""

import numpy as np
import pytest
from kernel.sample_cells import RATIOS, assert_close, cells, pick, suspension

import dropflow as df

RE = np.geomspace(1e-6, 1e3, 40)


def factor(s, drag, re):
    u_r = np.outer(re / 10, [0.6, 0, 0.8])
    return df.slip_flux(s, 1, u_r, drag=drag)[:, 2] / u_r[:, 2]


def test_drag_laws():
    rd = 2 * RE
    mei = 1 + 1 / (8 / rd + 0.5 * (1 + 3.315 / np.sqrt(rd)))
    schiller = 1 + 0.15 * rd**0.687
    for ratio, expected in [(0, mei), (np.inf, schiller), (3, mei / 4 + 3 * schiller / 4)]:
        s = suspension(ratio)
        np.testing.assert_allclose(factor(s, "finite_re", RE), expected, rtol=1e-13)
        np.testing.assert_allclose(factor(s, "oseen", RE), 1 + s.b * RE / 8, rtol=1e-13)
        np.testing.assert_allclose(factor(s, "stokes", RE), 1, rtol=1e-15)


@pytest.mark.parametrize("ratio", RATIOS)
class TestResolved:
    def test_inertial_terms_tend_to_the_papers(self, ratio):
        s, given = suspension(ratio), pick(cells(20, speed=1e-9), "phi", "u_r", "covariance")
        w, re = df.slip_flux(s, **given), df.reynolds(s, given["u_r"], given["covariance"])
        inertial = w - df.slip_flux(s, **given, drag="stokes")
        assert abs(df.slip_flux(s, **given, drag="resolved") - w).max() < 1e-3 * abs(inertial).max()
        assert_close(
            df.first_moment(s, **given, drag="resolved"), df.first_moment(s, **given), 1e-6
        )
        assert_close(df.second_moment(s, w, "resolved", re), df.second_moment(s, w), 1e-10)

    def test_past_the_fits(self, ratio):
        s, re = suspension(ratio), np.array([50, 100, 500])
        for coefficient in df.moment_coefficients(s, "resolved", re):
            np.testing.assert_allclose(coefficient, coefficient[0], rtol=1e-12)
        np.testing.assert_allclose(factor(s, "resolved", re), factor(s, "finite_re", re), rtol=0.35)
        assert (np.diff(factor(s, "resolved", np.geomspace(1e-3, 1e6, 200))) > 0).all()

    def test_moments_use_the_coefficients_at_the_rms_slip(self, ratio):
        s, u, c = suspension(ratio), np.array([0.3, 0, 0.4]), np.diag([0.1, 0.25, 0.4])
        assert df.reynolds(s, u, c) == pytest.approx(10)
        m1, m2, c2, c3, c4 = df.moment_coefficients(s, "resolved", 10)
        expected = s.rho_f * 0.02 * (m2 * np.eye(3) - m1 * (np.outer(u, u) + c))
        assert_close(df.first_moment(s, 0.02, u, covariance=c, drag="resolved"), expected)
        delta_w = np.einsum("ij,k", np.eye(3), u)
        expected = c3 * delta_w - c2 * (delta_w.transpose(2, 0, 1) + delta_w.transpose(0, 2, 1))
        expected += c4 * np.einsum("i,j,k", u, u, u) / (u @ u)
        assert_close(df.second_moment(s, u, "resolved", 10), s.mu_f * expected)


@pytest.mark.parametrize(
    ("function", "arguments", "missing"),
    [
        (df.closures, (0.1, [0, 0, 1], None, None, np.eye(3)), "grad_reynolds"),
        (df.div_k, (np.eye(3),), "w and reynolds and grad_reynolds"),
        (df.second_moment, ([0, 0, 1],), "reynolds"),
        (df.moment_coefficients, (), "reynolds"),
        (df.wall_jump, ([0, 0, 1], [1, 0, 0]), "reynolds"),
    ],
)
def test_resolved_asks_for_what_it_needs(function, arguments, missing):
    with pytest.raises(df.InputError, match=f"pass {missing} too"):
        function(suspension(), *arguments, drag="resolved")


@pytest.mark.parametrize("drag", df.DRAG_LAWS)
@pytest.mark.parametrize("ratio", RATIOS)
def test_at_terminal_velocity_drag_balances_buoyancy(drag, ratio):
    s, phi = suspension(ratio), 0.05
    gravity = np.outer(np.geomspace(1e-8, 1e12, 50), [0.6, 0, -0.8])
    force = df.closures(s, phi, -df.terminal_velocity(s, phi, gravity, drag), drag=drag).force
    np.testing.assert_allclose(force, -phi * (1 - phi) * (s.rho_p - s.rho_f) * gravity, rtol=1e-12)


def test_known_terminal_velocities():
    bead = df.Suspension(1e-4, 1000, 2500, 1, np.inf)
    assert_close(df.terminal_velocity(bead, drag="stokes"), [0, 0, -2 / 9 * 1500 * 9.81e-8])
    for drag in df.DRAG_LAWS:
        assert not df.terminal_velocity(df.Suspension(1e-3, 1, 1, 1, 1), drag=drag).any()


@pytest.mark.parametrize("ratio", RATIOS)
def test_resolved_is_recommended_where_oseen_is_five_per_cent_off(ratio):
    s, seen = suspension(ratio), set()
    for g in np.geomspace(10, 1000, 40):
        re = df.reynolds(s, df.terminal_velocity(s, 0, [[0, 0, g]], "resolved"))
        error = (factor(s, "oseen", re) / factor(s, "resolved", re))[0] - 1
        if abs(error - 0.05) > 0.005:
            seen.add(law := df.recommend_drag(s, gravity=[0, 0, g]))
            assert law == ("resolved" if error > 0.05 else "oseen")
    assert seen == {"oseen", "resolved"}


@pytest.mark.parametrize("ratio", [0, 0.3, 4, 1e9])
def test_deformation(ratio):
    s, total = suspension(ratio), 1 + ratio
    epsilon = -(np.polyval([243, 684, 638, 200], ratio) - 20 * 0.85 * total) / (960 * total**3)
    assert df.deformation(s, [0.03, 0.04, 0], 0.02) == pytest.approx(epsilon * 0.125, rel=1e-12)


@pytest.mark.parametrize("model", [*df.VARIANCE_PRESETS, df.VarianceModel(-0.1, 0.3)])
def test_a_variance_model_equals_its_arrays(model):
    s, (phi, u) = suspension(), pick(cells(9), "phi", "u_r").values()
    phi[0] = 0
    m = df.VARIANCE_PRESETS.get(model, model)
    c = m.k1 * np.einsum("ni,nj->nij", u, u) + m.k2 * np.einsum("nk,nk,ij->nij", u, u, np.eye(3))
    c *= phi[:, None, None] ** m.exponent
    c_f = c / (1 - phi[:, None, None])
    assert_close(df.covariance(model, phi, u), c)
    assert_close(df.fluid_covariance(model, phi, u), c_f)
    assert_close(df.particle_stress(s, phi, model, u), -s.rho_p * phi[:, None, None] * c)
    modelled = df.closures(s, phi, u, covariance=model, fluid_covariance=model)
    given = df.closures(s, phi, u, covariance=c, fluid_covariance=c_f)
    assert_close(modelled.force, given.force)
    assert_close(modelled.stress_f, given.stress_f)


def test_none_is_no_variance():
    s, u = suspension(), [0, 0, 0.1]
    assert_close(df.slip_flux(s, 0.1, u, "none"), df.slip_flux(s, 0.1, u), 0)
    assert not df.particle_stress(s, 0.1, "none").any()
    assert not df.covariance("none", 0.1, u).any()


def test_bad_variance_models():
    for numbers in [(1, -1), (-2, 1), (1, 1, -1)]:
        with pytest.raises(df.InputError, match="negative or unbounded"):
            df.VarianceModel(*numbers)
    with pytest.raises(df.InputError, match=r"covariance must be one of .*'sedimentation'"):
        df.slip_flux(suspension(), 0.1, [0, 0, 1], "sediment")
    with pytest.raises(df.InputError, match="pass u_r"):
        df.particle_stress(suspension(), 0.1, "sedimentation")
    with pytest.raises(df.InputError, match="pass phi"):
        df.reynolds(suspension(), [0, 0, 1], "sedimentation")
