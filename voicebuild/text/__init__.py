"""From text to words, syllables and phones, driven by a language pack."""
