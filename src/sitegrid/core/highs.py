"""HiGHS without any output."""

import highspy


class SilentHighs(highspy.Highs):
    """A HiGHS instance that prints nothing, not even its banner."""

    def enableCallbacks(self) -> None:
        """Turn the output off first. highspy's constructor calls this method, which would print the banner."""
        self.silent()
        super().enableCallbacks()
