"""Reading a structure, naming it, and cutting it into groups."""
