"""Solving all the cubes of a problem: workers, clusters and run folders."""
