"""Dated set-ups: what headers and descriptions say of each sensor, applied to a copy of its values."""
