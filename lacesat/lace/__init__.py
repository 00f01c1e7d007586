"""Working a ground: strips, their order and their braids. Nothing here draws."""
