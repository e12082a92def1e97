"""The provisional paths by which a parent's projected total is shared among its members."""
