"""Charts and maps. Each kind is described once, in Vega, for files, pages and notebooks alike."""
