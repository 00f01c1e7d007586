"""Searches, counts and audits: a problem's units of work, given to the workers."""
