//! The Python module: convert and delegate.
