//! The tuning numbers of the Cauchy estimates.

/// How far the tables of the dressing reach.
pub struct TableSettings {
    /// An anchor is a stray if it lies more than `stray_sites_per_particle` · N + `stray_sites`
    /// from the middle one. Dressing a stray too would make the tables as long as its distance.
    pub stray_sites_per_particle: usize,
    /// This is the part of that distance which does not grow with N.
    pub stray_sites: usize,
    /// The core reaches beyond the anchors by their width divided by this. A wider core costs time,
    /// and a narrower one interpolates where the dressing is not yet smooth.
    pub widths_per_margin: usize,
    /// The core reaches beyond the anchors by at least this many sites, with the same trade.
    pub least_margin: usize,
}

pub const TABLES: TableSettings = TableSettings {
    stray_sites_per_particle: 32,
    stray_sites: 512,
    widths_per_margin: 12,
    least_margin: 6,
};
