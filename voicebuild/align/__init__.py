"""HMM training and forced alignment."""
