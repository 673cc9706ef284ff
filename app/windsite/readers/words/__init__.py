"""What headings and units mean."""
