"""The race on the real sequence."""
