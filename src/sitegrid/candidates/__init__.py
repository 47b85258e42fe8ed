"""Where wind farms may go, and how many sites each country gets."""
