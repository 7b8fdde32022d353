"""Festival's file formats."""
