"""The voice directory, its settings, the stages and their runner."""
