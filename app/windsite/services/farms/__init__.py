"""Wind farms: defining them, keeping their yields current, and handing them out."""
