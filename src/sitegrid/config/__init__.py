"""The study's settings: one frozen model that refuses unknown keys."""
