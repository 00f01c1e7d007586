"""Counting and sampling grounds without listing them. docs/counting.md explains the method.

Nothing here uses the formula, an engine or the verifier, so agreement with them is evidence.
"""
