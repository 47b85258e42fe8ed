import subprocess
import sys

JOB = """
from sitegrid.core.highs import SilentHighs
highs = SilentHighs()
highs.addVar(2, 5)
highs.changeColCost(0, 3)
highs.run()
print(highs.getObjectiveValue())
"""


def test_highs_solves_without_printing_its_banner():
    assert subprocess.check_output([sys.executable, "-c", JOB], text=True) == "6.0\n"
