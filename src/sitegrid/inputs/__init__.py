"""Readers that turn outside files into one checked form: UTC, sorted coordinates, stated units."""
