//! The scans of de Klerk and Caux (2023), section 7: a tree, grown where its weight is.

mod builder;
mod groups;
mod settings;

pub use builder::Builder;
pub use groups::{Grower, Growth};
