"""Lace graphs, which have no lattice: listing them, counting them and laying them out."""
