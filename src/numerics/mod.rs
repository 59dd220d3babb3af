//! Vector kernels, scaled products and low-rank determinants: no physics.
