"""Pair and thread diagrams, prickings and the gallery."""
