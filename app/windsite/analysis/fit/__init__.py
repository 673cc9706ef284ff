"""The fit stage: what the evidence says where it was taken."""
