"""What every search works in: the problem, numbered arcs and labels, and cubes."""
