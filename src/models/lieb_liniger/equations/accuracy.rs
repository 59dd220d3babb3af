//! What the two ways of summing the equations are asked for.

/// The relative accuracies that a Newton step needs.
#[derive(Clone, Copy)]
pub struct Accuracy {
    pub residual: f64,
    pub gaudin: f64,
    /// Whether the Gaudin matrix of the step before will do.
    pub reuse: bool,
    /// Whether the step before has left every residual far below one half.
    pub close: bool,
}
