"""Certificates: making, storing and checking DRAT proofs that a list of grounds is complete."""
