//! Exact OWA-optimal spanning trees, without `std` or a heap.

#![no_std]
#![forbid(unsafe_code)]
