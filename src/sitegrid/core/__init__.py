"""What every other package builds on: errors, files, countries, geometry, time and annuities."""
