"""The default method for towns: `calibrated`."""
