//! How much branching on a variable has raised the bound, for each unit of distance.

use bytemuck::{Pod, Zeroable};

/// A moving mean of what was observed. It is zero until something is.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct PseudoCost(f32);

impl PseudoCost {
    /// Nothing has been observed.
    pub const UNTRIED: Self = Self(0.0);

    /// Takes in a positive observation, with this weight.
    #[inline]
    pub fn learn(&mut self, observed: f32, weight: f32) {
        self.0 += if self.0 > 0.0 { weight } else { 1.0 } * (observed - self.0);
    }

    /// The first of these that has been tried: a variable's own, and then means over others.
    #[inline]
    pub fn first_known<const N: usize>(costs: [Self; N]) -> f32 {
        (costs.into_iter().find(|cost| cost.0 > 0.0)).map_or(1.0, |cost| cost.0)
    }
}
