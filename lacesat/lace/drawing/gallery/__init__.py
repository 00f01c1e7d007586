"""The gallery: one HTML page of grounds, with its style sheet and its script."""
