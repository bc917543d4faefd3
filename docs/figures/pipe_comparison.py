"""Draws pipe-comparison.png from an OpenFOAM run: python docs/figures/pipe_comparison.py"""

import tempfile
from pathlib import Path

from PIL import Image

from dropflow.foam import Case, run

here = Path(__file__).parent
with tempfile.TemporaryDirectory() as folder:
    result = run(Case.read(here / "../../cases/pipe.toml"), Path(folder, "pipe"))
    with Image.open(result.directory / "results/comparison.png") as figure:
        figure.convert("RGB").quantize(128).save(here / "pipe-comparison.png", optimize=True)
