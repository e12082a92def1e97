"""A folder for each method: its `equations`, in pure NumPy, beside its `parameters`."""
