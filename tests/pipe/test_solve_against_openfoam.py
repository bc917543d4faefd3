"""The pipe solver and the plugin share the kernel and nothing else, so each checks the other."""

from pathlib import Path

import numpy as np
import pytest

from dropflow import foam

CASE = Path(__file__).parents[2] / "cases" / "pipe.toml"


@pytest.mark.openfoam
def test_prescribed_fraction_within_one_percent(tmp_path):
    # Rising solids, whose K is the largest, three times as many near the wall as on the axis.
    changes = {
        "droplets.viscosity": "inf",
        "droplets.fraction": 0.02,
        "continuous.viscosity": 0.03,
        "pipe.fraction_profile": [[0, 1], [0.5, 1.2], [0.8, 3], [1, 2]],
    }
    case = foam.Case.read(CASE, changes)
    profile = foam.run(case, tmp_path / "run").profile
    flow = case.developed_flow()

    r = profile["r"]
    core = r < flow.edge
    assert profile["phi"].max() > 2.9 * profile["phi"][0]
    exact = {"phi": flow.phi(r), "U": flow.u(r), "U_r": flow.u_r(r), "P": flow.pressure(r)}
    errors = {
        name: np.abs(profile[name] - values)[core if name == "U_r" else ...].max()
        / np.nanmax(np.abs(values))
        for name, values in exact.items()
    }
    print(errors)
    assert all(error < 0.01 for error in errors.values()), errors
