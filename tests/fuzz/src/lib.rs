//! Fuzz targets. Each takes any bytes, and panics only if the product does or breaks a promise.

mod certificate;
mod text;
mod wire;

/// Says whether the product accepted the bytes.
pub type Target = fn(&[u8]) -> bool;

/// The targets by name.
pub const TARGETS: [(&str, Target); 6] = [
    ("network", text::network),
    ("side_tables", text::side_tables),
    ("values", text::values),
    ("certificate", certificate::certificate),
    ("frames", wire::frames),
    ("server", wire::server),
];
