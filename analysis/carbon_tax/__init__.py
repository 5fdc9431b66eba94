"""The study of Herrala et al."""
