"""Regional plans: which renewable to build in which region and year (Taghizadeh-Yazdi and Mohammadi-Balani, 2020)."""
