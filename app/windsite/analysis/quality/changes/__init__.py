"""Checks over months and years: what changed in a record or its reference, or cannot be true."""
