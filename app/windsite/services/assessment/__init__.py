"""Running the stages that are stale, and reading their results and the ranking."""
