//! The physics. Each model is a folder, which uses no other model.

pub mod heisenberg;
pub mod lieb_liniger;
