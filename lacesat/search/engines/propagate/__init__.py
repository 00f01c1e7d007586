"""The engine `propagate`: memoised backtracking over the points of the torus.

engine.py      the engine's interface
kernel.py      the compiled search. Read it first: it explains the method and defines the terms
tables.py      the arrays that the search reads and writes
sampling.py    Knuth's estimator on the same search tree, to estimate a count
"""
