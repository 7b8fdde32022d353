"""The language packs: data, one folder per language."""
