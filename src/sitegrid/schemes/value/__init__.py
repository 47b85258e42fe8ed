"""VALUE: the sites that lower the cost of the system most."""
