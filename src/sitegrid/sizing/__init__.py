"""Stage two: size generation, storage and transmission as a PyPSA network."""
