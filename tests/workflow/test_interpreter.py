import subprocess
import sysconfig
import venv


def test_snakemake_still_fails_on_an_interpreter_with_a_space_in_its_path(tmp_path):
    """When this fails, delete workflow/interpreter.py. test_installed.py shows that it works."""
    venv.create(prefix := tmp_path / "my env", symlinks=True)
    (packages,) = prefix.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib") + "\n")
    (tmp_path / "Snakefile").write_text('rule a:\n    output: touch("a")\n    script: "a.py"\n')
    (tmp_path / "a.py").write_text("")
    command = [prefix / "bin/python", "-m", "snakemake", "-j", "1"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode and f"{tmp_path}/my: No such file or directory" in done.stderr
