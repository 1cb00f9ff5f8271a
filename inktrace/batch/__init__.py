"""Many videos at once: on this computer or on a Dask cluster, resuming if interrupted. Private."""
