"""The families of clauses that every formula has, each with its variants."""
