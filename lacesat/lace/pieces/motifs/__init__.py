"""Motifs: spiders, stars, fans and solid areas, each as a list of stitches and pins."""
