"""Taking a file in: which station it belongs to, and how it merges with what is stored."""
