"""Listening tests: making the page, reading the answers, summing them up."""
