"""States of the infinite gas, and their thermodynamics."""
