"""One public benchmark file, cleared by its own library's model."""
