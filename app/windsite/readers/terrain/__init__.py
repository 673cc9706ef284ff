"""Files about the ground and the modelled wind over it: elevation models, resource grids and atlases."""
