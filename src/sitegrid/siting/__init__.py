"""Stage one: choose sites. Works on arrays and knows nothing of wind."""
