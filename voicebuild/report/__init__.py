"""The HTML report and listening tests."""
