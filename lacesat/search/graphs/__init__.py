"""Searching among lace graphs, which are grounds with the lattice taken away.

listing   lists or counts all graphs with a given number of stitches, by orderly generation
kernel    the compiled search behind that
rooted    a closed formula against which each listing is checked
reach     a test that some steps cannot draw a graph on any period
"""
