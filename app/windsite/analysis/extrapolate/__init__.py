"""The extrapolate stage: other heights, and how far the figures can be trusted."""
