"""Certificates: making, storing and checking the proofs that a list is whole."""
