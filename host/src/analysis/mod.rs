//! What follows from a chosen tree: its routes and weak points, and the steps that lead to it.

pub(crate) mod backups;
pub(crate) mod changes;
pub(crate) mod delivery;
pub(crate) mod routes;
pub(crate) mod weak_points;
