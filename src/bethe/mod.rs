//! The Bethe equations, eigenstates, form factors and backflow estimates.
