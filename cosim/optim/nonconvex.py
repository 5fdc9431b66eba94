"""Programs with complementarity and bilinear terms."""
