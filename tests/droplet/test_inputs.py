"""Bad input is refused by name, and a result outside its range comes with a warning."""

import warnings

import numpy as np
import pint
import pytest
from droplet.calculus import DELTA, Z

from dropflow import droplet
from dropflow.errors import ConvergenceError, InputError

SHEAR = np.outer(DELTA[0], Z)
CURVATURE = np.multiply.outer(DELTA[0], SHEAR)


@pytest.mark.parametrize("function", [droplet.moments, droplet.stokes_flow])
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"viscosity_ratio": -1}, "viscosity_ratio is -1"),
        ({"viscosity_ratio": np.nan}, "viscosity_ratio is nan"),
        ({"viscosity_ratio": [0, 1]}, "viscosity_ratio must be one number"),
        ({"viscosity_ratio": "1"}, "viscosity_ratio must hold real numbers"),
        ({"slip": 1}, r"slip must have shape \(3,\)"),
        ({"slip": [0, np.inf, 0]}, r"slip\[1\] is inf"),
        ({"slip": 1j * Z}, "slip must hold real numbers"),
        ({"slip": np.ma.masked_equal(Z, 1)}, "slip has masked values"),
        ({"grad_u": [[1, 0, 0], [0]]}, "grad_u is not a regular array"),
        ({"grad_u": 1e-20 * DELTA}, "grad_u has trace"),
        ({"hess_u": CURVATURE.T}, "must be symmetric in i and j"),
        ({"hess_u": np.ones((3, 3, 3))}, "incompressible"),
        ({"stress_jump": [1, 2]}, "stress_jump must have shape"),
        ({"stress_jump": lambda n: n[:, 2]}, r"stress_jump\(n\) must have shape"),
        ({"stress_jump": lambda n: n[:3]}, "one vector for each normal"),
        ({"stress_jump": lambda n: n * np.nan}, "is nan"),
    ],
)
def test_a_bad_problem_is_refused(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(**{"viscosity_ratio": 1} | arguments)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: droplet.moments(1, np.inf), "reynolds is inf"),
        (lambda: droplet.moments(1, 0.1, -2), "density_ratio is -2"),
        (lambda: droplet.moments(1, slip=pint.Quantity(Z, "m/s")), "slip carries units"),
        (lambda: droplet.oseen_flow(1, -0.1), "reynolds is -0.1"),
        (lambda: droplet.uniformly_valid_flow(-1, 0.1), "viscosity_ratio is -1"),
        (lambda: droplet.solid_sphere_flow(np.nan), "reynolds is nan"),
        (lambda: droplet.point_source(np.nan), "strength is nan"),
        (lambda: droplet.point_force(1), "force must have shape"),
        (lambda: droplet.point_force().velocity([1, 2]), r"points must have shape \(..., 3\)"),
        (lambda: droplet.point_force().stress([Z, [0, 0, np.nan]]), r"points\[1, 2\] is nan"),
        (lambda: droplet.point_force().pressure(Z, "in"), "side must be"),
        (lambda: droplet.stokes_flow(1, stress_jump=np.abs), "polynomial"),
        (lambda: droplet.plot_streamlines(1), "flow must be a flow"),
        (lambda: droplet.plot_streamlines(droplet.point_force(), 0), "extent is 0"),
    ],
)
def test_other_bad_arguments_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_stress_jump_that_cannot_be_integrated_gives_no_number():
    with pytest.raises(ConvergenceError, match="turn the axes"):
        droplet.moments(1, stress_jump=lambda n: (n[:, :1] > 0.3) * Z)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"reynolds": 2}, "resolve"),
        ({"reynolds": 0.5, "slip": 3 * Z}, "resolve"),
        ({"reynolds": 0.1, "grad_u": SHEAR}, "leave out"),
        ({"reynolds": 0.1, "hess_u": 0.1 * CURVATURE}, "leave out"),
        ({"reynolds": 0.1, "stress_jump": Z}, "clean surface"),
    ],
)
def test_inertia_beyond_the_theory_is_flagged(arguments, message):
    with pytest.warns(RuntimeWarning, match=message):
        droplet.moments(1, **arguments)


def test_weak_shear_at_small_reynolds_number_is_not_flagged():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        droplet.moments(1, 0.1, grad_u=0.01 * SHEAR)
    assert not caught
