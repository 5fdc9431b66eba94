"""Many runs on Dask, and their statistics."""
