"""Instruction sets, threads, forks and the import."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from kernel.sample_cells import assert_close, cells, pick, suspension
from numpy.testing import assert_array_equal

import dropflow as df

S = suspension()
GRADIENTS = ("phi", "u_r", "grad_u", "lap_u", "grad_w")


def python(code, **environment):
    result = subprocess.run(
        [sys.executable, "-W", "ignore", "-c", code],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


def everything(drag, averaging):
    c = cells(203)
    c["u_r"] *= np.geomspace(1e-8, 1e3, 203)[:, None]
    c["u_r"][5] = c["covariance"][4:6] = c["phi"][6] = 0
    c["covariance"] *= np.sum(c["u_r"] ** 2, axis=1)[:, None, None] * 100
    phi, u, g, grad_re = c["phi"], c["u_r"], c["grad_u"], c["grad_reynolds"]
    re = df.reynolds(S, u, c["covariance"])
    usual = pick(c, *GRADIENTS, *(["grad_reynolds"] if drag == "resolved" else []))
    return [
        re,
        *df.closures(S, **c, drag=drag, averaging=averaging),
        *df.closures(S, **usual, drag=drag),
        df.slip_flux(S, phi, u, "sedimentation", drag=drag, averaging=averaging),
        df.first_moment(S, phi, u, g, c["covariance"], drag),
        df.second_moment(S, u, drag, re),
        np.stack(df.moment_coefficients(S, drag, re), axis=1),
        df.div_k(S, g, drag, w=u, reynolds=re, grad_reynolds=grad_re),
        df.particle_stress(S, phi, c["covariance"]),
        df.covariance("sedimentation", phi, u),
        df.fluid_covariance("potential_flow", phi, u),
        df.wall_factor(S, c["wall_distance"]),
        *df.wall_jump(S, u, c["lap_u"], g, g, g, drag, reynolds=re, grad_reynolds=grad_re),
    ]


@pytest.mark.parametrize("averaging", df.AVERAGINGS)
@pytest.mark.parametrize("drag", df.DRAG_LAWS)
def test_each_instruction_set_equals_the_scalar_path(instruction_set, drag, averaging):
    assert df.get_instruction_set() == instruction_set
    found = everything(drag, averaging)
    df.set_instruction_set("scalar")
    for array, expected in zip(found, everything(drag, averaging), strict=True):
        scale = abs(expected).reshape(203, -1).max(axis=1, keepdims=True)
        assert (abs(array - expected).reshape(203, -1) <= 1e-10 * scale).all()


def test_the_loops_for_the_usual_calls_equal_the_general_one(instruction_set):
    for drag, names in [("oseen", GRADIENTS), ("resolved", (*GRADIENTS, "grad_reynolds"))]:
        given = pick(cells(50, speed=1), *names)
        general = df.closures(S, **given, wall_distance=np.inf, drag=drag)
        for found, expected in zip(df.closures(S, **given, drag=drag), general, strict=True):
            assert_close(found, expected)


@pytest.fixture(scope="module")
def many():
    """Enough cells for threads and for stores past the cache, with the result of small calls."""
    given = pick(cells(200_003), *GRADIENTS)
    parts = [
        df.closures(S, **{name: array[first : first + 1001] for name, array in given.items()})
        for first in range(0, 200_003, 1001)
    ]
    return given, [np.concatenate(arrays) for arrays in zip(*parts, strict=True)]


def test_a_cell_depends_neither_on_threads_nor_on_its_place(many, threads):
    given, expected = many
    assert df.get_num_threads() == threads
    odd = df.Closures(*(np.empty(a.size + 1)[1:].reshape(a.shape) for a in expected))
    for out in (None, odd):  # the second is not aligned for streaming
        for found, wanted in zip(df.closures(S, **given, out=out), expected, strict=True):
            assert_array_equal(found, wanted)


def test_calls_from_several_python_threads(many, threads):
    given, expected = many

    def call(n):
        found = df.closures(S, **{name: array[:n] for name, array in given.items()})
        return np.array_equal(found.stress_f, expected[1][:n])

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(call, range(9000, 60_000, 1500)))


def test_the_gil_is_released():
    """With switching off, the other thread can run only while the kernel does."""
    given = pick(cells(20_000), "phi", "u_r", "covariance")
    go, ran, interval = threading.Event(), [], sys.getswitchinterval()
    other = threading.Thread(target=lambda: ran.append(go.wait()))
    sys.setswitchinterval(1e3)
    try:
        other.start()
        go.set()
        assert any(df.slip_flux(S, **given, averaging="gaussian").size and ran for _ in range(500))
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_forks_in_the_middle_of_calls():
    code = """
import os, threading, numpy as np, dropflow as df
s, u = df.Suspension(1e-3, 1000, 900, 0.1, 0.1), np.ones((50_000, 3))
expected, done = df.slip_flux(s, 0.1, u), threading.Event()
def busy():
    while not done.is_set():
        df.slip_flux(s, 0.1, u)
threading.Thread(target=busy).start()
codes = set()
for _ in range(10):
    if (child := os.fork()) == 0:
        os._exit(0 if np.array_equal(df.slip_flux(s, 0.1, u), expected) else 1)
    codes.add(os.waitpid(child, 0)[1])
done.set()
print(codes)
"""
    assert python(code, DROPFLOW_NUM_THREADS="3") == "{0}"


def test_thread_settings(monkeypatch, threads):
    monkeypatch.setenv("OMP_NUM_THREADS", "7,2")
    for setting, expected in [("3", 3), ("", 7)]:
        monkeypatch.setenv("DROPFLOW_NUM_THREADS", setting)
        df.set_num_threads()
        assert df.get_num_threads() == expected
    monkeypatch.undo()
    for bad in (0, -1, 1.5, "2"):
        with pytest.raises(df.InputError, match="count must be an integer"):
            df.set_num_threads(bad)
    with pytest.raises(df.InputError, match="'scalar'"):
        df.set_instruction_set("mmx")


def test_import_loads_numpy_and_the_core_only():
    code = """
import sys
before = set(sys.modules)
import dropflow
new = {name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names
print(sorted(name for name in new if name[0] != "_"), "dropflow.pipe" in sys.modules)
print(dropflow.pipe.__name__, hasattr(dropflow, "nothing"))
"""
    assert python(code).splitlines() == ["['dropflow', 'numpy'] False", "dropflow.pipe False"]
