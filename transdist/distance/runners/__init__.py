"""Where tiles of pairs are measured and kept: threads, a Dask cluster, a work folder."""
