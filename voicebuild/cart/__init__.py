"""Trees: questions, criteria, growing, pruning and forests. Knows nothing of speech."""
