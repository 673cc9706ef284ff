"""From one turbine at the mast to a wind farm: wakes, layouts and the net yield."""
