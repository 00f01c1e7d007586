"""What drives a SAT solver: the engine `sat`, and the finder."""
