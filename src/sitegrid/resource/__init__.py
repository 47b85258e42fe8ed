"""Candidate sites, and the output of offshore wind, onshore wind, PV and hydro."""
