"""Pair diagrams, thread diagrams and prickings, each drawn on a canvas."""
