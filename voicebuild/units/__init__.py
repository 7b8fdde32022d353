"""Quasi-syllables and unit selection."""
