"""Positions for the stitches of a lace graph, which has no lattice, from a spring model."""
