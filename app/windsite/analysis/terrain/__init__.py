"""The ground under a farm: what it does to the wind, and where that cannot be trusted."""
