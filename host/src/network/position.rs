//! Where a node stands.

/// Where a node stands. It serves pictures, and has no part in any cost.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Position {
    /// On a plane, in any unit.
    Plane {
        /// To the right.
        x: f64,
        /// Upwards.
        y: f64,
    },
    /// On the globe, in degrees.
    Globe {
        /// North of the equator.
        lat: f64,
        /// East of Greenwich.
        lon: f64,
    },
}

impl Position {
    /// Whether the coordinates are finite, and degrees lie in their range.
    pub(crate) fn is_valid(self) -> bool {
        match self {
            Self::Plane { x, y } => x.is_finite() && y.is_finite(),
            Self::Globe { lat, lon } => lat.abs() <= 90.0 && lon.abs() <= 180.0,
        }
    }
}
