"""The closures against values computed apart from the project, and in their limits."""

import json
from pathlib import Path

import numpy as np
import pytest
from kernel.sample_cells import RATIOS, assert_close, cells, suspension

import dropflow as df

LINES = (Path(__file__).parents[1] / "reference" / "closures.jsonl").read_text().splitlines()


@pytest.mark.parametrize("averaging", df.AVERAGINGS)
@pytest.mark.parametrize("row", [json.loads(line) for line in LINES])
def test_reference_values(row, averaging):
    s = df.Suspension(**{name: float(value) for name, value in row["suspension"].items()})
    cell = row["cell"]
    phi, u_r, covariance = cell["phi"], cell["u_r"], cell["covariance"]
    both = df.closures(s, **cell, averaging=averaging)
    found = {
        "slip_flux": df.slip_flux(s, phi, u_r, covariance, averaging=averaging),
        "force": both.force,
        "first_moment": df.first_moment(s, phi, u_r, cell["grad_u"], covariance),
        "div_k": df.div_k(s, cell["grad_w"]),
        "stress_f": both.stress_f,
        "stress_p": df.particle_stress(s, phi, covariance),
    }
    for name, expected in row[averaging].items():
        assert_close(found[name], expected, 1e-10)


@pytest.mark.parametrize(
    ("ratio", "expected"),
    [
        (0, (2, 3, 0, -1 / 2, 1, 7 / 20, 1 / 5)),
        (1, (5 / 2, 15 / 4, 3 / 8, 1 / 8, 7 / 4, 353 / 640, 161 / 640)),
        (1e300, (3, 9 / 2, 3 / 4, 3 / 4, 5 / 2, 63 / 80, 13 / 40)),
        (np.inf, (3, 9 / 2, 3 / 4, 3 / 4, 5 / 2, 63 / 80, 13 / 40)),
    ],
)
def test_coefficients(ratio, expected):
    s = suspension(ratio)
    assert_close((s.b, s.c1, s.c2, s.c3, s.cM, s.m1, s.m2), expected, 1e-15)


@pytest.mark.parametrize("averaging", df.AVERAGINGS)
@pytest.mark.parametrize("drag", df.DRAG_LAWS)
@pytest.mark.parametrize("ratio", RATIOS)
class TestLimits:
    def test_no_droplets(self, ratio, drag, averaging):
        given = cells(7) | {"phi": 0, "grad_w": np.zeros((3, 3)), "fluid_covariance": None}
        force, stress = df.closures(suspension(ratio), **given, drag=drag, averaging=averaging)
        assert not force.any()
        assert not stress.any()

    @pytest.mark.parametrize("sigma", [0, 0.01])
    def test_no_slip(self, ratio, drag, averaging, sigma):
        s, shear = suspension(ratio), np.array([[0, 1, 0], [0, 0, 0], [0, 0, 0]])
        model = {"drag": drag, "averaging": averaging, "covariance": sigma**2 * np.eye(3)}
        force, stress = df.closures(s, 0.02, [0, 0, 0], shear, **model)
        assert not force.any()
        assert np.isfinite(stress).all()
        assert stress[0, 1] == pytest.approx(s.mu_f * 0.02 * s.cM)  # Taylor's viscosity

    def test_no_cells(self, ratio, drag, averaging):
        result = df.closures(suspension(ratio), **cells(0), drag=drag, averaging=averaging)
        assert (result.force.shape, result.stress_f.shape) == ((0, 3), (0, 3, 3))
