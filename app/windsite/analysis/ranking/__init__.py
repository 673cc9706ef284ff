"""Headlines, and the order and odds of the sites that they stand for."""
