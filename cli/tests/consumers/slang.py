"""Runs slang with the given arguments, since pyslang installs no program."""

import shlex
import sys

from pyslang.driver import Driver


def main() -> bool:
    driver = Driver()
    driver.addStandardArgs()
    return bool(
        driver.parseCommandLine(shlex.join(sys.argv))
        and driver.processOptions()
        and driver.parseAllSources()
        and driver.runFullCompilation()
    )


sys.exit(0 if main() else 1)
