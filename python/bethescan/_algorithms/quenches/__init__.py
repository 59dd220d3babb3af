"""The interaction quench, by a truncated basis of the final Hamiltonian."""
