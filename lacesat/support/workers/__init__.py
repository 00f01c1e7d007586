"""Runs any work in this process, in a pool or on Dask. Nothing here knows of lace."""
