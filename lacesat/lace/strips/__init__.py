"""Strips of one ground: their stitches, their edges, the order of work and the braid."""
