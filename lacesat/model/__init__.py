"""Grounds and their properties. No solver and no I/O."""
