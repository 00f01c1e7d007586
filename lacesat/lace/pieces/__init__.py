"""Joining several grounds: designs, seams and finished pieces."""
