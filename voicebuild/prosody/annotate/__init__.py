"""Prosodic labels found in the recordings, with no human labelling."""
