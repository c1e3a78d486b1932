//! Shor's r-algorithm, which maximises a concave function that has kinks.
//!
//! It is a supergradient ascent in a space that is stretched, after each line search, along the
//! difference of the last two supergradients. That turns the direction along a ridge in place of
//! zigzagging across it. The caller evaluates the function, so each step is short. Nothing here
//! needs to be exact: it only proposes points.

use crate::memory::Arena;
use crate::target::Real;

/// How much the space is stretched after a line search.
const DILATION: Real = 3.0;
/// A line search that has taken this many strides lengthens them.
const PATIENT_STRIDES: u32 = 3;
const STRIDE_GROWTH: Real = 1.5;
/// Applied when the first stride already passes the maximum of its line.
const STRIDE_DECAY: Real = 0.9;

pub(super) struct Shor<'a> {
    point: &'a mut [Real],
    direction: &'a mut [Real],
    /// The supergradient at the start of this line search.
    previous: &'a mut [Real],
    scratch: &'a mut [Real],
    /// Maps the stretched space to the real one; row-major.
    transform: &'a mut [Real],
    stride: Real,
    /// Strides in this line search; 0 before the first.
    strides: u32,
    tolerance: Real,
}

impl<'a> Shor<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, dimensions: usize) -> Self {
        Self {
            point: arena.take(dimensions),
            direction: arena.take(dimensions),
            previous: arena.take(dimensions),
            scratch: arena.take(dimensions),
            transform: arena.take(dimensions * dimensions),
            stride: 0.0,
            strides: 0,
            tolerance: 0.0,
        }
    }

    /// Begins an ascent that ends once a whole line search moves less than `tolerance`.
    pub(super) fn start(&mut self, from: &[Real], stride: Real, tolerance: Real) {
        self.point.copy_from_slice(from);
        self.transform.fill(0.0);
        self.transform
            .iter_mut()
            .step_by(from.len() + 1)
            .for_each(|entry| *entry = 1.0);
        (self.stride, self.strides, self.tolerance) = (stride, 0, tolerance);
    }

    /// Where the next supergradient is wanted.
    pub(super) fn point(&self) -> &[Real] {
        self.point
    }

    /// Moves on, given a supergradient at [`Self::point`]. Returns false when it has converged.
    pub(super) fn advance(&mut self, gradient: &[Real]) -> bool {
        if self.strides > 0 && dot(self.direction, gradient) > 0.0 {
            if self.strides >= PATIENT_STRIDES {
                self.stride *= STRIDE_GROWTH;
            }
        } else if !self.turn(gradient) {
            return false;
        }
        self.strides += 1;
        for (coordinate, step) in self.point.iter_mut().zip(&*self.direction) {
            *coordinate += self.stride * step;
        }
        true
    }

    /// Ends a line search and chooses the next direction, if there is one worth taking.
    fn turn(&mut self, gradient: &[Real]) -> bool {
        if self.strides > 0 {
            if self.strides as Real * self.stride * norm(self.direction) < self.tolerance {
                return false;
            }
            if self.strides == 1 {
                self.stride *= STRIDE_DECAY;
            }
            self.previous
                .iter_mut()
                .zip(gradient)
                .for_each(|(old, new)| *old = new - *old);
            if self.aim_along_previous() {
                let rows = self.transform.chunks_exact_mut(gradient.len());
                for (row, image) in rows.zip(&*self.direction) {
                    add_multiple(row, (1.0 / DILATION - 1.0) * image, self.scratch);
                }
            }
        }
        self.strides = 0;
        self.previous.copy_from_slice(gradient);
        self.aim_along_previous()
    }

    /// Puts `previous` as a unit vector of the stretched space in `scratch`, and the real image of
    /// that in `direction`. Returns false if it has no length.
    fn aim_along_previous(&mut self) -> bool {
        let rows = || self.transform.chunks_exact(self.point.len());
        self.scratch.fill(0.0);
        for (row, &factor) in rows().zip(&*self.previous) {
            add_multiple(self.scratch, factor, row);
        }
        let length = norm(self.scratch);
        if !length.is_normal() {
            return false;
        }
        self.scratch.iter_mut().for_each(|entry| *entry /= length);
        for (row, step) in rows().zip(self.direction.iter_mut()) {
            *step = dot(row, self.scratch);
        }
        true
    }
}

fn dot(a: &[Real], b: &[Real]) -> Real {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn norm(vector: &[Real]) -> Real {
    libm::Libm::<Real>::sqrt(dot(vector, vector))
}

fn add_multiple(target: &mut [Real], factor: Real, vector: &[Real]) {
    target
        .iter_mut()
        .zip(vector)
        .for_each(|(entry, term)| *entry += factor * term);
}
