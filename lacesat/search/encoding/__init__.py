"""The SAT encoding of a problem: one variable per arc, and one file per family of constraints."""
