"""MCD and the other figures."""
