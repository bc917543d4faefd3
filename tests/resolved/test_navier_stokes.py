"""The moments of df.droplet.resolve against theory, standard curves and finer grids."""

import math

import numpy as np
import pytest
from fluids.drag import Clift
from numpy.linalg import norm

from dropflow.droplet import moments, resolve
from dropflow.droplet.resolved import _continuation
from dropflow.droplet.resolved._system import Parameters
from dropflow.droplet.resolved._tractions import surface_moments
from dropflow.errors import ConvergenceError, InputError

TENSORS = ("force", "first_moment", "second_moment")
LOW = np.array([0.01, 0.02, 0.04])
# Takes values of a + b Re ln Re + c Re at LOW to (a, b, c).
EXPANSION = np.linalg.inv(np.stack([LOW**0, LOW * np.log(LOW), LOW], axis=1))


def distance(flow, other):
    return max(
        norm(getattr(flow, n) - getattr(other, n)) / norm(getattr(other, n)) for n in TENSORS
    )


@pytest.mark.parametrize(("ratio", "density"), [(0, 1), (0.3, 0), (1, 1), (3, 5), (math.inf, 1)])
def test_every_inertial_coefficient_of_the_paper_is_the_limit_at_low_reynolds(ratio, density):
    flows = [resolve(ratio, re, density) for re in LOW]
    creeping, inertial = moments(ratio, 0), moments(ratio, LOW[0])
    for name in (*TENSORS, "internal_strain"):
        stokes = getattr(creeping, name)
        paper = (getattr(inertial, name) - stokes) / LOW[0]
        slopes = [(getattr(flow, name) - stokes) / flow.reynolds for flow in flows]
        limit = np.tensordot(EXPANSION[0], slopes, 1)
        zero = np.abs(paper) < 1e-9
        assert limit[~zero] == pytest.approx(paper[~zero], rel=0.01), name
        assert np.abs(limit[zero]).max() <= 1e-3 * np.abs(paper).max() + 1e-9, name


def test_solid_drag_follows_the_expansion_of_chester_and_breach():
    re = 0.02
    constant = np.euler_gamma + 5 / 3 * math.log(2) - 323 / 360
    series = 1 + 3 / 8 * re + 9 / 40 * re**2 * (math.log(re) + constant)
    series += 27 / 80 * re**3 * math.log(re)
    assert resolve(math.inf, re).coefficients["drag"] == pytest.approx(series, abs=1e-5)


@pytest.mark.parametrize("re", [0.1, 1, 5, 20, 50])
def test_solid_drag_meets_the_standard_curve(re):
    drag_coefficient = resolve(math.inf, re).force[2] / (math.pi * re / 2)
    assert drag_coefficient == pytest.approx(Clift(2 * re), rel=0.02)


@pytest.mark.parametrize("re", [0.1, 1, 5, 20, 50])
def test_bubble_drag_meets_meis_law(re):
    mei = 1 + 1 / (4 / re + (1 + 3.315 / math.sqrt(2 * re)) / 2)
    assert resolve(0, re).force[2] == pytest.approx(4 * math.pi * mei, rel=0.04)


@pytest.mark.parametrize(("ratio", "re"), [(0, 50), (1, 0.01), (1, 2), (0.2, 20), (math.inf, 50)])
def test_grid_and_domain_are_converged_and_the_error_estimate_covers_the_rest(ratio, re):
    flow = resolve(ratio, re)
    parameters = Parameters(re, 1 / (1 + ratio), re / (ratio * (1 + ratio)) if ratio else 0)
    radius = _continuation.outer_radius(re)
    coarse = _continuation.coarse_solution(parameters, 2 * radius)
    for size in (radius, 2 * radius):
        finer = _continuation.advance(coarse, parameters, _continuation.FINE + 3, size)
        for name, better in zip(TENSORS, surface_moments(finer), strict=False):
            assert norm(getattr(flow, name) - better) / norm(better) < flow.error < 1e-3


def test_a_tighter_tolerance_refines():
    usual, tight = resolve(1, 1), resolve(1, 1, tolerance=5e-5)
    assert tight.error < 5e-5 < usual.error
    assert 0 < distance(usual, tight) < usual.error


def test_the_ends_of_the_viscosity_range_are_limits():
    assert distance(resolve(1e7, 20), resolve(math.inf, 20)) < 1e-5
    assert distance(resolve(1e-7, 20, density_ratio=0), resolve(0, 20)) < 1e-5


def test_a_nearly_inviscid_heavy_interior_tends_to_the_bubble():
    # Its Reynolds number is 1e7, far past what the grid resolves.
    assert distance(resolve(1e-6, 10), resolve(0, 10)) < 1e-3


def test_an_error_that_cannot_be_met_raises():
    with pytest.raises(ConvergenceError, match=r"density_ratio=1e\+06 did not converge"):
        resolve(1, 1, 1e6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"reynolds": 0.005}, "between 0.01 and 50.*moments"),
        ({"reynolds": 51}, "between 0.01 and 50"),
        ({"reynolds": math.nan}, "reynolds"),
        ({"reynolds": [1, 2]}, "one number"),
        ({"viscosity_ratio": -1}, "viscosity_ratio"),
        ({"density_ratio": math.inf}, "density_ratio"),
        ({"tolerance": 0}, "tolerance"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        resolve(**{"viscosity_ratio": 1, "reynolds": 1} | arguments)
