"""The mean drag over the droplets' velocity fluctuations."""

import numpy as np
import pytest
from kernel.sample_cells import RATIOS, assert_close, suspension
from scipy import integrate, special
from scipy.stats import ortho_group

import dropflow as df

UNIT = df.Suspension(radius=4, rho_f=1, rho_p=1, mu_f=1, mu_p=0)  # U_rO = U_r + ⟨|w|w⟩


def mean_speed_slip(u, covariance, averaging="gaussian"):
    return df.slip_flux(UNIT, 1, u, covariance, averaging=averaging) - u


def exact_mean(u, variances):
    """In the principal axes, from |w| = ∫ (1 − exp(−t|w|²)) t^(−3/2) dt/(2√π), to round-off."""
    step = 0.25
    t = np.exp(np.arange(-70, 70, step))[:, None, None]
    log_d = -np.log1p(2 * t * variances)
    exponent = log_d + np.sum(log_d / 2 - t * u**2 * np.exp(log_d), axis=-1, keepdims=True)
    return u * step / (2 * np.sqrt(np.pi)) * np.sum(-np.expm1(exponent) / np.sqrt(t), axis=0)


def test_worked_example():
    found = mean_speed_slip(np.array([0.3, -0.5, 0.8]), np.diag([0.2, 1.5, 0.6]))
    assert_close(found, [0.535917776183, -1.187447364859, 1.598787019618], 1e-9)


def test_any_covariance_singular_ones_too():
    rng, shape = np.random.default_rng(0), (1500, 3)
    u = rng.normal(size=shape) * 10 ** rng.uniform(-5, 1, shape)
    variances = 10 ** rng.uniform(-6, 1, shape) * (rng.random(shape) > 0.35)
    q = ortho_group.rvs(3, random_state=0)
    found = mean_speed_slip(u @ q.T, q * variances[:, None, :] @ q.T) @ q
    expected = exact_mean(u, variances)
    assert (
        np.max(np.linalg.norm(found - expected, axis=1) / np.linalg.norm(expected, axis=1)) < 5e-8
    )


@pytest.mark.parametrize("mean", [1e-4, 0.3, 1, 5])
def test_fluctuation_along_the_slip_has_a_closed_form(mean):
    expected = (mean**2 + 1) * special.erf(mean / np.sqrt(2))
    expected += mean * np.sqrt(2 / np.pi) * np.exp(-(mean**2) / 2)
    assert_close(
        mean_speed_slip(np.array([0, 0, mean]), np.diag([0, 0, 1])), [0, 0, expected], 5e-8
    )


@pytest.mark.parametrize(("sigma", "excess"), [(0.3, 0.007), (1, 0.29)])
def test_how_far_taylor_is_off(sigma, excess):
    u, covariance = np.array([0, 0, 1.0]), sigma**2 * np.eye(3)
    taylor, exact = (mean_speed_slip(u, covariance, a)[2] for a in ("taylor", "gaussian"))
    assert taylor / exact - 1 == pytest.approx(excess, rel=0.05)


@pytest.mark.parametrize("drag", ["finite_re", "resolved"])
@pytest.mark.parametrize("ratio", RATIOS)
@pytest.mark.parametrize(("mean", "sigma"), [(0.01, 0.05), (1, 0.3), (2, 4), (30, 10)])
class TestOtherLaws:
    @staticmethod
    def drag_of(s, drag, speed):
        return df.slip_flux(s, 1, [0, 0, speed], drag=drag)[2]

    def test_one_dimensional_gaussian(self, drag, ratio, mean, sigma):
        s = suspension(ratio)

        def integrand(w):  # the drag is odd in w
            density = np.exp(-0.5 * ((np.array([w, -w]) - mean) / sigma) ** 2) / np.sqrt(2 * np.pi)
            return self.drag_of(s, drag, w) * (density[0] - density[1]) / sigma

        expected = integrate.quad(integrand, 0, mean + 9 * sigma, epsabs=0, epsrel=1e-9)[0]
        found = df.slip_flux(s, 1, [0, 0, mean], np.diag([0, 0, sigma**2]), None, drag, "gaussian")
        assert_close(found, [0, 0, expected], 1e-6)

    def test_isotropic_gaussian(self, drag, ratio, mean, sigma):
        s = suspension(ratio)

        def integrand(w):  # the mean of cos θ over a sphere is i₁(x)
            x = w * mean / sigma**2
            i1 = np.sqrt(np.pi / (2 * x)) * special.ive(1.5, x)
            density = (
                np.sqrt(2 / np.pi) * w**2 / sigma**3 * np.exp(-0.5 * ((w - mean) / sigma) ** 2)
            )
            return self.drag_of(s, drag, w) * density * i1

        expected = integrate.quad(integrand, 0, mean + 9 * sigma, epsabs=0, epsrel=1e-9)[0]
        found = df.slip_flux(s, 1, [0, 0, mean], sigma**2 * np.eye(3), None, drag, "gaussian")
        assert_close(found, [0, 0, expected], 1e-6)


@pytest.mark.parametrize("drag", ["oseen", "finite_re", "resolved"])
def test_taylor_agrees_with_gaussian_to_fourth_order(drag):
    s, u = suspension(), [0.3, -0.5, 0.8]
    shape = np.array([[2, 1, 0], [1, 3, -1], [0, -1, 1]])

    def gap(sigma):
        taylor, exact = (
            df.slip_flux(s, 1, u, sigma**2 * shape, None, drag, a) for a in df.AVERAGINGS
        )
        return np.linalg.norm(taylor - exact)

    assert np.log2(gap(0.1) / gap(0.05)) == pytest.approx(4, abs=0.25)


def test_taylor_stays_bounded_where_the_drag_law_is_infinitely_steep():
    s, c = suspension(np.inf), 1e-4 * np.eye(3)
    w = df.slip_flux(s, 1, np.outer([1e-8, 1e-30, 1e-160], [0, 0, 1]), c, drag="finite_re")
    assert (abs(w) < 1e-3).all()
