"""A user's own PyPSA network: opening it, and finding its candidates, buses, load and time."""
