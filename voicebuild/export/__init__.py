"""A voice, translated into festvox_bridge's types."""
