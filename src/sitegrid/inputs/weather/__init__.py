"""Reading gridded weather from netCDF, GRIB and zip archives."""
