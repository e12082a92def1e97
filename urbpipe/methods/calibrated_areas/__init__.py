"""The default method for the share urban: `calibrated`."""
