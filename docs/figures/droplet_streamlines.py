"""Draws droplet-streamlines.png: python docs/figures/droplet_streamlines.py"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

from dropflow import droplet

panels = {
    "Translation, λ = 1": (droplet.stokes_flow(1), 2.5),
    "Extension, λ = 1": (
        droplet.stokes_flow(1, slip=[0, 0, 0], grad_u=np.diag([-0.5, -0.5, 1])),
        2.5,
    ),
    "Solid sphere to O(Re), Re = 0.5": (droplet.solid_sphere_flow(0.5), 2.5),
    "A bubble's disturbance, Re = 0.5": (droplet.uniformly_valid_flow(0, 0.5).disturbance, 15),
}
figure, axes = plt.subplots(2, 2, figsize=(9, 7.4), layout="constrained")
for ax, (title, (flow, extent)) in zip(axes.flat, panels.items(), strict=True):
    droplet.plot_streamlines(flow, extent, ax).set_title(title)
path = Path(__file__).with_name("droplet-streamlines.png")
figure.savefig(path, dpi=90)
Image.open(path).convert("RGB").quantize(128).save(path, optimize=True)
