//! The one error type of the crate.

/// What can go wrong.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is refused; the text names it and the cause.
    #[error("{0}")]
    Invalid(String),
    /// A state could not be solved, or its form factor not evaluated, in double precision.
    #[error("{0}")]
    NotConverged(String),
    /// A function that the caller supplied failed.
    #[error(transparent)]
    Callback(Box<dyn std::error::Error + Send + Sync>),
}

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;
