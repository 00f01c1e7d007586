"""Everything that drives a SAT solver: the engine `sat`, `find`, `finish` and `decode`."""
