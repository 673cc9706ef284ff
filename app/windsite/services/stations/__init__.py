"""Changing and removing stations, and what people say of their records."""
