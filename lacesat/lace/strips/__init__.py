"""Working one ground: stitches, edges, the order of work and the braid."""
