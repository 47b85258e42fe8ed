"""Reading shapes and depth rasters."""
