"""The check of the closures' assumptions."""

import json

import numpy as np
import pytest
from kernel.sample_cells import RATIOS, suspension

import dropflow as df

S = suspension()


def test_each_number():
    report = df.validity(
        S,
        0.02,
        u_r=[0, 0, 0.04],
        grad_u=[[0, 4, 0], [0, 0, 0], [0, 0, 0]],
        lap_u=[0, 100, 0],
        covariance=3e-4 * np.eye(3),
        surface_tension=0.025,
        time_scale=2,
    )
    re = 0.5  # of the r.m.s. slip, 0.05 m/s
    assert list(report) == list(df.VALIDITY_RANGES)
    assert {name: check.worst for name, check in report.items()} == pytest.approx(
        {
            "reynolds": re,
            "first_moment": re,
            "second_moment": re,
            "fraction": 0.02,
            "capillary": 0.2,
            "weber": 0.1,
            "shear": 0.2 / re,
            "curvature": 0.1 / re,
            "strouhal": 0.01 / re,
            "fluctuation": np.sqrt(3e-4) / 0.04,
        }
    )
    broken = [check.name for check in report.broken]
    assert broken == ["first_moment", "capillary", "shear", "fluctuation"]


def test_only_what_was_given_is_checked():
    assert list(df.validity(S, phi=0.01)) == ["fraction"]
    slow = df.validity(S, u_r=[0, 0, 1e-3], covariance="none")
    assert list(slow) == ["reynolds", "first_moment", "second_moment"]
    assert slow.ok
    with pytest.raises(df.InputError, match="pass u_r"):
        df.validity(S, 0.01, grad_u=np.eye(3))


def test_shares_are_of_the_droplet_volume():
    u_r = np.outer([0.001, 1, 100], [0, 0, 1])
    check = df.validity(S, [0.03, 0.01, 0], u_r, volume=[1, 2, 50])["reynolds"]
    assert (check.share, check.worst) == pytest.approx((0.4, 10))
    np.testing.assert_allclose(check.values, [0.01, 10, 1000])
    assert df.validity(S, u_r=u_r)["reynolds"].share == pytest.approx(2 / 3)
    assert df.validity(S, 0, u_r).ok
    assert df.validity(S, [], np.empty((0, 3))).ok
    for volume, message in [([1, -1, 1], "volume must be .* in cell 1"), ([1, 1], "shape")]:
        with pytest.raises(df.InputError, match=message):
            df.validity(S, 0.01, u_r, volume=volume)


@pytest.mark.parametrize("ratio", RATIOS)
@pytest.mark.parametrize("drag", ["stokes", "oseen"])
def test_limits_on_re_are_where_a_closure_is_five_per_cent_off(ratio, drag):
    s = suspension(ratio)
    report = df.validity(s, u_r=[0, 0, 0], drag=drag)

    def second_moment(s, phi, u_r, drag):
        return df.second_moment(s, df.slip_flux(s, phi, u_r, drag=drag), drag, df.reynolds(s, u_r))

    for name, closure in [
        ("reynolds", df.slip_flux),
        ("first_moment", df.first_moment),
        ("second_moment", second_moment),
    ]:
        u_r = [0, 0, report[name].limit / 10]
        paper, true = (closure(s, 1, u_r, drag=law) for law in (drag, "resolved"))
        assert np.linalg.norm(paper - true) / np.linalg.norm(true) == pytest.approx(0.05, abs=0.01)


def test_advice_depends_on_the_model():
    fast = {"u_r": [0, 0, 10], "covariance": 100 * np.eye(3)}
    paper, best = (
        df.validity(S, **fast),
        df.validity(S, **fast, drag="resolved", averaging="gaussian"),
    )
    assert "use drag resolved" in paper["reynolds"].advice
    assert "extrapolated" in best["reynolds"].advice
    assert (paper["fluctuation"].share, best["fluctuation"].share) == (1, 0)


def test_table_and_json():
    report = df.validity(S, [0.01, 0.09], [0, 0, 0], grad_u=np.eye(3))
    rows = {line.split()[0]: line for line in str(report).splitlines()}
    assert "90.0%" in rows["fraction"]
    assert report["fraction"].advice in rows["fraction"]
    assert rows["reynolds"].endswith(" 0.0%")
    assert json.loads(json.dumps(report.to_dict(), allow_nan=False))["shear"]["worst"] is None
