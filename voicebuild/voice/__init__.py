"""A trained voice: load, save, say."""
