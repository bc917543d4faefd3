"""The C++ tests under ASan and UBSan, and the headers as another CMake project finds them."""

import os
import subprocess
import sysconfig
from pathlib import Path

ROOT = Path(__file__).parents[2]


def run(*command):
    # CMake may have come from pip, into an environment that is not activated.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    # LeakSanitizer needs ptrace, which containers often forbid.
    environment = os.environ | {"PATH": path, "ASAN_OPTIONS": "detect_leaks=0"}
    result = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_under_sanitizers(tmp_path):
    options = "-DDROPFLOW_TESTS=ON", "-DDROPFLOW_WERROR=ON", "-DCMAKE_BUILD_TYPE=None"
    run("cmake", "-S", ROOT, "-B", tmp_path, *options)
    run("cmake", "--build", tmp_path, "--parallel", "2")
    assert "100% tests passed" in run("ctest", "--test-dir", tmp_path, "--output-on-failure")


def test_find_package(tmp_path):
    build, prefix, consumer = tmp_path / "build", tmp_path / "a prefix", tmp_path / "consumer"
    run("cmake", "-S", ROOT, "-B", build)
    run("cmake", "--install", build, "--prefix", prefix)
    run("cmake", "-S", ROOT / "cpp/tests/consumer", "-B", consumer, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", consumer)
    assert float(run(consumer / "consumer")) == 30.75  # 3 μ φ U (1 + Re/4)/a²
