import pytest

from sitegrid.workflow.fingerprint import fingerprint

SCRIPT = '''"""Does a thing."""
class Settings:
    size: int = 1
    """The size."""
def main():
    try:
        return 2 * 3  # Six.
    except ValueError:
        pass
'''


@pytest.mark.parametrize(
    ("old", "new", "is_same"),
    [
        ("Does a thing.", "Does\n\nanother.", True),
        ("The size.", "How large.", True),
        ("  # Six.", "", True),
        ("2 * 3", "(\n2*3)", True),
        ("def main():", 'def main():\n    """New."""', True),
        ("2 * 3", "2 * 4", False),
        ("= 1", "= 1.0", False),
        ("pass", "print('Does a thing.')", False),
    ],
)
def test_only_behaviour_counts(tmp_path, old, new, is_same):
    (tmp_path / "a.py").write_text(SCRIPT)
    (tmp_path / "b.py").write_text(SCRIPT.replace(old, new))
    assert (fingerprint(tmp_path / "a.py") == fingerprint(tmp_path / "b.py")) == is_same


def test_a_template_counts_for_the_module_that_names_it(tmp_path):
    for folder in ("a", "b"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "page.j2").write_text(folder)
        (tmp_path / folder / "page.py").write_text("render('page.j2')")
        (tmp_path / folder / "other.py").write_text("draw()")
    assert fingerprint(tmp_path / "a/page.py") != fingerprint(tmp_path / "b/page.py")
    assert fingerprint(tmp_path / "a/other.py") == fingerprint(tmp_path / "b/other.py")
