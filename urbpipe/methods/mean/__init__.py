"""The mean of other methods. It has no equations of its own."""
