"""The gas in a harmonic trap, in the local-density approximation."""
