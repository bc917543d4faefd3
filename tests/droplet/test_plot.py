"""The streamline plot draws the flow that it is given."""

import numpy as np
from matplotlib.figure import Figure

from dropflow import droplet


def streamline_points(flow, extent):
    ax = Figure().subplots()
    assert droplet.plot_streamlines(flow, extent, ax) is ax
    (lines,) = ax.collections
    return lines.get_segments()


def test_lines_keep_the_stream_function_and_stay_out_of_a_solid():
    lines = streamline_points(droplet.stokes_flow(np.inf), 3)
    assert len(lines) > 20
    for x, z in (line.T for line in lines):
        r = np.hypot(x, z)
        assert r.min() > 0.97
        assert np.ptp(x**2 * (1 - 1.5 / r + 0.5 / r**3)) < 0.02


def test_a_singular_flow_is_drawn():
    lines = streamline_points(droplet.point_source(), 1)
    assert len(lines) > 20
    for x, z in (line.T for line in lines):
        assert np.abs(x * z[-1] - z * x[-1]).max() < 0.02  # straight out from the origin
