"""Finding and counting grounds. Nothing here imports `lacesat.lace`."""
