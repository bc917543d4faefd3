"""The kernel's drag="resolved" and its limits of validity, against Navier-Stokes solves."""

import csv
import math
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from fluids.drag import Clift
from numpy.linalg import norm

import dropflow as df

REPOSITORY = Path(__file__).parents[2]
TOOL = REPOSITORY / "tools" / "finite_reynolds"
RATIOS = [0, 0.018, 0.3, 1, 5, math.inf]
MOMENTS = ("m1", "m2", "c2", "c3", "c4")


def stored(purpose):
    rows = csv.DictReader((TOOL / "solves.csv").read_text().splitlines()[1:])
    return [{k: float(v) for k, v in row.items()} for row in rows if row.pop("purpose") == purpose]


def unit_fluids(ratio):
    """Here the slip speed is the Reynolds number."""
    return df.Suspension(radius=1, rho_f=1, rho_p=1, mu_f=1, mu_p=ratio)


def drag_factor(ratio, reynolds, drag="resolved"):
    u_r = np.multiply.outer(reynolds, [0, 0, 1.0])
    return df.slip_flux(unit_fluids(ratio), 1, u_r, drag=drag)[..., 2] / reynolds


def errors_of_the_kernel(flow, drag):
    """Of F, M and K in SI units, against the paper's averages of the solve's raw moments."""
    a, rho, mu, phi = 2e-3, 900.0, 0.03, 0.02
    s = df.Suspension(radius=a, rho_f=rho, rho_p=rho, mu_f=mu, mu_p=mu * flow.viscosity_ratio)
    speed = flow.reynolds * mu / (rho * a)
    u_r, scale = [0, 0, speed], phi / (4 * math.pi / 3) * mu * speed
    r = (flow.second_moment + flow.second_moment.swapaxes(1, 2)) / 2
    exact_k = scale * (np.einsum("kij->ijk", r) - r - np.einsum("jik->ijk", r))
    w = df.slip_flux(s, phi, u_r, drag=drag)
    pairs = [
        (df.closures(s, phi, u_r, drag=drag).force, scale / a**2 * flow.force),
        (df.first_moment(s, phi, u_r, drag=drag), scale / a * flow.first_moment),
        (df.second_moment(s, w, drag=drag, reynolds=flow.reynolds), exact_k),
    ]
    return [norm(value - exact) / norm(exact) for value, exact in pairs]


@pytest.mark.parametrize(
    ("ratio", "reynolds"), [(0, 0.3), (0, 44), (0.07, 26), (2.6, 47), (13, 4), (math.inf, 35)]
)
def test_force_and_moments_meet_new_solves(ratio, reynolds):
    force, first, second = errors_of_the_kernel(df.droplet.resolve(ratio, reynolds), "resolved")
    assert force < 0.02
    assert max(first, second) < 0.05


def test_coefficients_meet_every_held_out_solve():
    def tensors(k):
        first = [k["m2"], k["m2"], k["m2"] - k["m1"]]
        second = [k["c3"]] * 2 + [k["c2"]] * 4 + [k["c3"] - 2 * k["c2"] + k["c4"]]
        return np.array(first), k["drag"] * np.array(second)

    solves = stored("held_out")
    assert len(solves) >= 50
    for solve in solves:
        ratio, reynolds = solve["viscosity_ratio"], solve["reynolds"]
        k = df.moment_coefficients(unit_fluids(ratio), "resolved", reynolds)
        fitted = {name: getattr(k, name) for name in MOMENTS}
        fitted["drag"] = drag_factor(ratio, reynolds)
        assert fitted["drag"] == pytest.approx(solve["drag"], rel=0.02)
        for value, exact in zip(tensors(fitted), tensors(solve), strict=True):
            assert norm(value - exact) < 0.05 * norm(exact)


@pytest.mark.parametrize("ratio", RATIOS)
def test_the_law_reduces_to_the_papers(ratio):
    s, small = unit_fluids(ratio), 1e-7
    assert (drag_factor(ratio, small) - 1) / small == pytest.approx(s.b / 8, rel=1e-5)
    at_rest, slow = (df.moment_coefficients(s, "resolved", re) for re in (0, small))
    assert [getattr(at_rest, name) for name in MOMENTS] == [s.m1, s.m2, s.c2, s.c3, 0]
    # The paper's K follows its drag at O(Re).
    assert np.abs([slow.c2 - s.c2, slow.c3 - s.c3, slow.c4]).max() < 1e-3 * small


@pytest.mark.parametrize("ratio", RATIOS)
def test_past_the_solves_the_law_is_sane_and_flagged(ratio):
    s, reynolds = unit_fluids(ratio), np.geomspace(1e-3, 1e9, 500)
    assert (np.diff(drag_factor(ratio, reynolds)) > 0).all()
    beyond = np.geomspace(50, 500, 20)
    empirical = drag_factor(ratio, beyond, "finite_re")
    assert drag_factor(ratio, beyond) == pytest.approx(empirical, rel=0.15)
    k = df.moment_coefficients(s, "resolved", [50, 51, 1e9])
    for name in MOMENTS:
        assert getattr(k, name) == pytest.approx(getattr(k, name)[0], rel=1e-12)
    shares = [
        df.validity(s, phi=0.01, u_r=[0, 0, re], drag="resolved")["reynolds"].share
        for re in (49, 51)
    ]
    assert shares == [0, 1]


def test_past_the_solves_a_solid_and_a_bubble_keep_to_their_standard_curves():
    reynolds = np.geomspace(50, 5e4, 30)
    clift = [Clift(2 * re) * re / 12 for re in reynolds]
    assert drag_factor(math.inf, reynolds) == pytest.approx(clift, rel=0.15)
    assert drag_factor(0, reynolds) == pytest.approx(
        drag_factor(0, reynolds, "finite_re"), rel=0.06
    )


@pytest.mark.parametrize("ratio", [0, 0.6, math.inf])
@pytest.mark.parametrize("drag", ["stokes", "oseen"])
def test_at_each_limit_of_validity_the_closure_is_five_percent_off(ratio, drag):
    checks = df.validity(unit_fluids(ratio), phi=0.01, u_r=[0, 0, 1], drag=drag)
    for index, name in enumerate(("reynolds", "first_moment", "second_moment")):
        flow = df.droplet.resolve(ratio, checks[name].limit)
        assert errors_of_the_kernel(flow, drag)[index] == pytest.approx(0.05, abs=0.002), name


def errors_of_averaging(ratio, reynolds, spread):
    """Of M and K with an isotropic covariance, against the Gaussian mean over single droplets."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(12)
    weights = np.einsum("i,j,k->ijk", weights, weights, weights).ravel() / weights.sum() ** 3
    s, u_r, sigma = unit_fluids(ratio), np.array([0, 0, reynolds]), spread * reynolds
    slips = u_r + sigma * np.stack(np.meshgrid(nodes, nodes, nodes), -1).reshape(-1, 3)

    def moments(u_r, covariance):
        w = df.slip_flux(s, 0.01, u_r, covariance, drag="resolved", averaging="gaussian")
        first = df.first_moment(s, 0.01, u_r, covariance=covariance, drag="resolved")
        re = df.reynolds(s, u_r, covariance)
        return first, df.second_moment(s, w, drag="resolved", reynolds=re)

    exact = [np.tensordot(weights, each, 1) for each in moments(slips, None)]
    model = moments(u_r, sigma**2 * np.eye(3))
    return [norm(a - b) / norm(b) for a, b in zip(model, exact, strict=True)]


@pytest.mark.parametrize(
    ("spread", "reynolds", "first", "second"),
    [
        (1, 1e-3, 0.001, 1e-5),
        (0.3, 1, 0.012, 0.001),
        (0.3, 10, 0.012, 0.03),
        (0.3, 50, 0.006, 0.17),
        (1, 1, 0.033, 0.007),
        (1, 10, 0.031, 0.18),
        (1, 50, 0.002, 0.42),
    ],
)
def test_averaging_at_the_rms_slip_is_as_accurate_as_documented(spread, reynolds, first, second):
    worst = np.max([errors_of_averaging(ratio, reynolds, spread) for ratio in RATIOS], axis=0)
    assert (worst < [first, second]).all()


def test_the_stored_solves_are_what_the_solver_gives():
    for solve in (*stored("fit")[100::120], stored("held_out")[1], stored("density")[30]):
        flow = df.droplet.resolve(
            solve["viscosity_ratio"], solve["reynolds"], solve["density_ratio"]
        )
        assert flow.coefficients == pytest.approx(
            {k: solve[k] for k in flow.coefficients}, abs=2e-5
        )


def test_the_command_regenerates_the_committed_header_and_tables(tmp_path):
    subprocess.run([sys.executable, TOOL, "--reuse", "--out", tmp_path], check=True)

    def numbers(path):
        found = re.findall(r"[-−]?\d+\.?\d*(?:e[-+]\d+)?", path.read_text(encoding="utf-8"))
        return [float(number.replace("−", "-")) for number in found]

    for name in ("cpp/include/dropflow/resolved_data.hpp", "docs/finite-reynolds.md"):
        assert numbers(tmp_path / name) == pytest.approx(numbers(REPOSITORY / name), rel=1e-5)
    assert (tmp_path / "docs/figures/validity-map.png").stat().st_size > 10_000
