//! The multi-list builder, the guided scan, the sampler and their budgets.

mod parallel;

pub(crate) use parallel::{Pace, evaluate_all};
