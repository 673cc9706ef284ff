"""The parts of the second stage: other heights, and how far the figures can be trusted."""
