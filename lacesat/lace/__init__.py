"""From a ground to lace: stitches, strips, diagrams, prickings and the gallery."""
