"""Suspensions and random cells that the kernel's tests share."""

import numpy as np

import dropflow as df

RATIOS = [0.0, 0.3, 4.0, np.inf]


def suspension(viscosity_ratio=0.5):
    """Re is 10 times the speed in m/s."""
    return df.Suspension(1e-3, 1000, 850, 0.1, 0.1 * viscosity_ratio)


def covariances(rng, n, sigma):
    factor = sigma * rng.normal(size=(n, 3, 3))
    return factor @ factor.transpose(0, 2, 1)


def cells(n, seed=0, speed=0.1):
    """Every array argument of df.closures."""
    rng = np.random.default_rng(seed)
    return {
        "phi": rng.uniform(0, 0.1, n),
        "u_r": speed * rng.normal(size=(n, 3)),
        "grad_u": rng.normal(size=(n, 3, 3)),
        "lap_u": 1e4 * rng.normal(size=(n, 3)),
        "grad_w": 0.1 * rng.normal(size=(n, 3, 3)),
        "covariance": covariances(rng, n, 0.2 * speed),
        "fluid_covariance": covariances(rng, n, 0.02 * speed),
        "wall_distance": rng.uniform(1e-3, 1e-2, n),
        "grad_reynolds": 100 * rng.normal(size=(n, 3)),
    }


def pick(arguments, *names):
    return {name: arguments[name] for name in names}


def assert_close(actual, expected, tolerance=1e-12):
    """Equal shapes, and equal values to a share of the largest."""
    expected = np.asarray(expected, dtype=float)
    assert np.shape(actual) == expected.shape
    scale = np.abs(expected).max(initial=0)
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance * scale, equal_nan=False)


def gradient(field, point, step=1e-5):
    """[i, ...] = ∂_i field, by fourth-order differences."""
    weights = {-2: 1 / 12, -1: -8 / 12, 1: 8 / 12, 2: -1 / 12}
    return np.array(
        [sum(c * field(point + k * step * e) for k, c in weights.items()) / step for e in np.eye(3)]
    )
