"""The closed form, against the reference table, the paper's equations and known limits."""

import math
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

from dropflow.errors import InputError
from dropflow.pipe import intrinsic_convection

REFERENCE = np.genfromtxt(
    Path(__file__).parents[1] / "reference" / "pipe.csv", delimiter=",", names=True
)
PAPER = {"phi": 0.01, "a_over_r": 0.05, "viscosity_ratio": math.inf, "galileo": 0.1}


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: f"{row['viscosity_ratio']}-{row['r']}")
def test_reference_table(row):
    flow = intrinsic_convection(row["phi"], row["a_over_R"], row["viscosity_ratio"], row["galileo"])
    r = row["r"]
    np.testing.assert_allclose(
        [flow.u(r), flow.u_r(r), flow.pressure(r), flow.pressure_gradient],
        [row["U"], row["U_r"], row["P"], row["pressure_gradient"]],
        rtol=1e-10,
    )


@pytest.mark.parametrize("all_orders", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_no_net_flow_and_continuous_traction(seed, all_orders):
    rng = np.random.default_rng(seed)
    phi, eps, ratio = rng.uniform(0, 0.1), rng.uniform(0.01, 0.3), 10 ** rng.uniform(-2, 2)
    flow = intrinsic_convection(phi, eps, ratio, rng.uniform(0, 0.3), all_orders=all_orders)
    assert abs(quad(lambda r: r * flow.u(r), 0, 1, points=[flow.edge])[0]) < 1e-12 * phi

    def beside_edge(step):
        r = flow.edge + step * np.linspace(1e-3, 1, 6)
        fit = np.polynomial.Polynomial.fit(r, flow.u(r), 4)
        return fit(flow.edge), fit.deriv()(flow.edge)

    (u_core, shear_core), (u_layer, shear_layer) = beside_edge(-1e-3), beside_edge(1e-3)
    taylor_viscosity = 1 + phi * (5 * ratio + 2) / (2 * (1 + ratio))
    assert shear_layer == pytest.approx(taylor_viscosity * shear_core, rel=1e-7)
    assert u_layer - u_core == pytest.approx(flow.velocity_jump, rel=1e-7)


@pytest.mark.parametrize(("ratio", "limit"), [(math.inf, 3.0), (0.0, 1.5), (1.0, 2.25)])
def test_limit_of_small_droplets(ratio, limit):
    flow = intrinsic_convection(1e-7, 1e-6, ratio, 0.0)
    assert flow.u(0) / 1e-7 == pytest.approx(limit, rel=1e-5)


def test_the_orders_left_out_are_the_second_and_higher():
    def gap(phi):
        first, full = (
            intrinsic_convection(**PAPER | {"phi": phi}, all_orders=x).u(0) for x in (False, True)
        )
        return first - full

    assert gap(2e-4) / gap(1e-4) == pytest.approx(4, rel=1e-2)


def test_all_orders_give_hindered_settling_in_a_wide_pipe():
    flow = intrinsic_convection(0.05, 1e-6, 2.0, 0.0, all_orders=True, wall_drag=False)
    assert flow.u_r([0, flow.edge]) == pytest.approx(-0.95, rel=1e-10)


@pytest.mark.parametrize("ratio", [0.0, 3.0, math.inf])
def test_normal_stress_gradient_is_the_slope_of_the_pressure(ratio):
    flow = intrinsic_convection(**PAPER | {"viscosity_ratio": ratio})
    r, step = np.linspace(0.01, 0.949, 20), 1e-6
    slope = (flow.pressure(r + step) - flow.pressure(r - step)) / (2 * step)
    np.testing.assert_allclose(flow.normal_stress_gradient(r), slope, rtol=1e-6)
    assert flow.normal_stress_gradient(0.97) == 0


def test_without_droplets_the_fluid_rests():
    flow = intrinsic_convection(0.0, 0.05, 1.0, 0.0, wall_drag=False)
    r = np.linspace(0, 0.95, 5)
    assert not flow.u(r).any()
    assert not flow.pressure(r).any()
    assert (flow.u_r(r) == -1).all()


@pytest.mark.parametrize("shape", [(), (0,), (2, 3)])
def test_profiles_keep_the_shape_of_r(shape):
    flow = intrinsic_convection(**PAPER)
    for profile in (flow.u, flow.u_r, flow.phi, flow.pressure, flow.normal_stress_gradient):
        assert np.shape(profile(np.full(shape, 0.5))) == shape


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("phi", -0.1),
        ("phi", 1.5),
        ("phi", math.nan),
        ("phi", [0.01, 0.02]),
        ("a_over_r", 0),
        ("a_over_r", 1),
        ("viscosity_ratio", -1),
        ("viscosity_ratio", math.nan),
        ("galileo", -0.1),
        ("galileo", "0.1"),
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(InputError, match=name):
        intrinsic_convection(**PAPER | {name: value})


@pytest.mark.parametrize("bad", [1.01, -0.01, math.nan])
def test_the_first_bad_radius_is_named(bad):
    flow = intrinsic_convection(**PAPER)
    with pytest.raises(InputError, match=r"r\[1\]"):
        flow.u([0.5, bad, bad])
    assert flow.u(1 + 1e-15) == 0


def test_masked_radii_are_refused():
    with pytest.raises(InputError, match="mask"):
        intrinsic_convection(**PAPER).u(np.ma.array([0.1, 0.2], mask=[True, False]))
