//! The tuning numbers of the loop over references. Those that depend on the gas come with a `Ring`.

/// Which momentum sectors of a reference are scanned.
pub struct ReferenceSettings {
    /// A sector whose share of every row is below this is scanned only with the probability
    /// share/`sure_share`, and its lines are divided by that. A higher bound saves scans, and adds
    /// noise.
    pub sure_share: f64,
}

pub const REFERENCES: ReferenceSettings = ReferenceSettings { sure_share: 0.15 };
