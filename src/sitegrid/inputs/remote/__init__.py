"""Fetching files from web servers and from the Climate Data Store."""
