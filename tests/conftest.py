"""Fixtures for tests that run the real OpenFOAM. A missing OpenFOAM fails them."""

import gzip
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

TUTORIALS = "multiphase/twoPhaseEulerFoam"
DEBIAN_EXAMPLES = Path("/usr/share/doc/openfoam-examples/examples")

# CI runs as root, on few cores that pytest's workers share.
for name in ("OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"):
    os.environ.setdefault(name, "1")
os.environ.setdefault("OMPI_MCA_rmaps_base_oversubscribe", "1")  # Open MPI 4
os.environ.setdefault("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe")  # Open MPI 5
os.environ.setdefault("OMPI_MCA_mpi_yield_when_idle", "1")


@pytest.fixture(scope="session")
def installation():
    from dropflow.foam.install import find_openfoam

    return find_openfoam()


@pytest.fixture(scope="session")
def plugin(installation):
    """The path of libdropflow.so."""
    from dropflow.foam.build import plugin_library

    return plugin_library(installation)


@pytest.fixture(scope="session")
def foam(installation):
    """``foam(case, "blockMesh", ...)`` runs a tool there and returns what it printed.

    ``np=2`` runs it in parallel. The test fails if the tool does, or with ``fails=True`` if not.
    """

    def run(case, *command, np=1, fails=False):
        if np > 1:
            command = ("mpirun", "-np", str(np), *command, "-parallel")
        result = subprocess.run(
            command,
            cwd=case,
            env={**os.environ, "WM_PROJECT_DIR": str(installation.root), "PWD": str(case)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
        assert bool(result.returncode) == fails, f"{command} in {case}:\n{result.stdout[-4000:]}"
        return result.stdout

    return run


@pytest.fixture(scope="session")
def tutorial(foam, tmp_path_factory):
    """``tutorial("laminar/bubbleColumn")`` gives a fresh copy, meshed unless ``mesh=False``.

    Debian's gzipped files are unpacked. Function objects are taken out unless ``functions=True``,
    because Debian 13's build dies with them.
    """

    def copy(name, *, mesh=True, functions=False):
        case = tmp_path_factory.mktemp("tutorial") / Path(name).name
        shutil.copytree(
            Path(os.environ.get("FOAM_TUTORIALS", DEBIAN_EXAMPLES), TUTORIALS, name), case
        )
        for packed in case.rglob("*.gz"):
            packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
            packed.unlink()
        if not (case / "0").exists():
            shutil.copytree(case / "0.orig", case / "0")
        if not functions:
            control = case / "system/controlDict"
            control.write_text(re.sub(r"(?ms)^functions\b.*?^}\n", "", control.read_text()))
        if mesh and (case / "makeMesh").exists():
            foam(case, "sh", "./makeMesh")
        elif mesh:
            foam(case, "blockMesh")
        return case

    return copy
