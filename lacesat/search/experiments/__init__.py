"""Comparing recipes, solvers and engines, and the paper's tables."""
