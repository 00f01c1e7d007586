"""Writing a formula as DIMACS, OPB or WCNF, and reading such a file back."""
