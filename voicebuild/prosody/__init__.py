"""Breaks, duration, energy and intonation: annotate from audio, fit, predict from text."""
