"""Working a piece: its repeats, corners, gimps and motifs, as stitches in an order of work."""
