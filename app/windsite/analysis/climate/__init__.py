"""The wind at each height as distributions, which every stage works on."""
