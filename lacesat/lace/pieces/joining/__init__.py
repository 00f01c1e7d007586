"""Joining a design's grounds: solvers choose the arcs of the seams between them."""
