"""The study of Faria et al."""
