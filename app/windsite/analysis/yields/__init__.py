"""The parts of the third stage: turbines, their net yield and their cost."""
