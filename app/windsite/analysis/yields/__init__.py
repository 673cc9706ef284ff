"""The yield stage: turbines, their net yield and their cost."""
