"""The wheel, built from this tree and installed read-only in an environment whose path has spaces."""

import os
import subprocess
import sys
import sysconfig
import venv
from dataclasses import dataclass
from pathlib import Path

from support import ROOT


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

    def start(self, folder, *arguments, program="sitegrid", **options):
        """``sitegrid ARGUMENTS`` in ``folder``, with all that it prints on its standard output."""
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        command = [self.prefix / "bin" / program, *arguments]
        return subprocess.Popen(command, cwd=folder, env=self.environment(), **pipes, **options)

    def __call__(self, folder, *arguments, **options):
        """The exit code and the output. Permissions do not bind root, so the install is also checked for changes."""
        process = self.start(folder, *arguments, **options)
        output = process.communicate()[0]
        assert snapshot(self.prefix) == self.files, "the run wrote into the install"
        return process.returncode, output
