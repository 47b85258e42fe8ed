"""The siting schemes. Each has a module, and a line in ``sitegrid.schemes.table``."""
