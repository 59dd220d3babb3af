//! The physics. Each model is a folder, which uses no other model.

pub mod lieb_liniger;
