"""Worked lace: strips, and the pieces that are composed from them. Nothing here draws."""
