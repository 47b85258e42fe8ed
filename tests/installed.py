"""The wheel, built from this tree and installed read-only in an environment whose path has spaces."""

import os
import subprocess
import sys
import sysconfig
import venv
from dataclasses import dataclass
from pathlib import Path

from support import ROOT, warmed


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


@dataclass
class Installed:
    prefix: Path
    wheel: Path
    files: dict

    @classmethod
    def build(cls, folder):
        """Only the dependencies are shared with the tests' own environment. The checkout is out of reach."""
        subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
        (wheel,) = folder.glob("*.whl")
        venv.create(prefix := folder / "my env", symlinks=True)
        pip = [sys.executable, "-m", "pip", "--python", prefix / "bin/python"]
        subprocess.run([*pip, "install", "-q", "--no-deps", "--no-index", wheel], env=cls.environment(), check=True)
        (packages,) = prefix.glob("lib/*/site-packages")
        (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib") + "\n")
        for path in (packages / "sitegrid").rglob("*"):
            path.chmod(0o555 if path.is_dir() else 0o444)
        return cls(prefix, wheel, snapshot(prefix))

    @staticmethod
    def environment():
        return {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def __call__(self, folder, *arguments, program="sitegrid", warm=True):
        """The exit code and the output of ``sitegrid ARGUMENTS`` in ``folder``."""
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        environment = warmed(self.environment()) if warm else self.environment()
        done = subprocess.run([self.prefix / "bin" / program, *arguments], cwd=folder, env=environment, **pipes)
        # Permissions do not bind root.
        assert snapshot(self.prefix) == self.files, "the run wrote into the install"
        return done.returncode, done.stdout
