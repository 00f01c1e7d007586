"""Running tasks in this process, in a worker pool or on Dask. Nothing here knows of lace."""
