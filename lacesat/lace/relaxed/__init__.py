"""Positions for the stitches of a graph, which has no lattice to give it any."""
