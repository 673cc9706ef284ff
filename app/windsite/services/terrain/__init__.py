"""Terrain and resource files at work for a farm: its ground, its map and the test against other masts."""
