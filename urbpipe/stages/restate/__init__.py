"""Before the first stage: a dataset put on the latest boundaries and the latest definition of urban."""
