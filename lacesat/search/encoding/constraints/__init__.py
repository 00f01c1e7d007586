"""The clauses for a problem's optional constraints, and for the measures of an optimum."""
