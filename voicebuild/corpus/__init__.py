"""Readers for each corpus layout, audio loading and checks."""
