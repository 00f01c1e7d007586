"""What all engines share: the problem, its numbered arcs and labels, cubes, and the digest."""
