"""The one linguistic structure and its named features."""
