"""The engine `propagate`, and the random sampling of its search."""
