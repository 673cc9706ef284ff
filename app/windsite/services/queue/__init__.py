"""Job rows, leases and the broker. Nothing here knows what a kind of job does."""
