"""Compiles the kernels of `local` while the package is built, so that the first run is as fast as the rest.

Machine code fits one Python, one architecture and one Numba. So a wheel with kernels gets the tag of that
Python and platform, and requires the versions that compiled them. An editable install fills the user's cache
instead. With SCHEDPORT_BUILD_KERNELS=0, or when compiling fails, the result is a plain wheel for anywhere.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version as installed_version
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.requirements import Requirement

SHIPPED = "schedport_solvers/local/compiling/shipped"
NEEDED_TO_COMPILE = {"llvmlite", "lxml", "numba", "numpy", "psutil"}


def is_switched_on() -> bool:
    return os.environ.get("SCHEDPORT_BUILD_KERNELS") != "0"


class KernelHook(BuildHookInterface[Any]):
    _folder: str | None = None

    def dependencies(self) -> list[str]:
        required = self.metadata.core.dependencies if is_switched_on() else []
        return [text for text in required if Requirement(text).name in NEEDED_TO_COMPILE]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not is_switched_on():
            return
        if version == "editable":
            self._compile()
            return
        self._folder = tempfile.mkdtemp(prefix="schedport-kernels-")
        if self._compile(self._folder):
            build_data["force_include"][self._folder] = SHIPPED
            build_data["pure_python"], build_data["infer_tag"] = False, True
            build_data["dependencies"] += _toolchain()

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _compile(self, *target: str) -> bool:
        """Return whether it worked."""
        # The builder's own switches would give the kernels names that no user's run looks for.
        environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
        paths = [self.root, str(Path(self.root, "solvers")), environment.get("PYTHONPATH")]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
        command = [sys.executable, "-P", "-m", "schedport_solvers.local", "--compile", *target]
        if subprocess.run(command, env=environment, stdout=sys.stderr).returncode == 0:
            return True
        self.app.display_warning("The kernels could not be compiled, so the first runs will do that.")
        return False


def _toolchain() -> list[str]:
    numpy_major = installed_version("numpy").partition(".")[0]
    exact = [f"{name}=={installed_version(name)}" for name in ("numba", "llvmlite")]
    return [*exact, f"numpy=={numpy_major}.*"]
