"""Learning the prosody models from an annotated corpus, and choosing between them."""
