"""A design: what the user asks for, and the file that says it."""
