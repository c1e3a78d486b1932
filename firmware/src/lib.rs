//! A router that chooses its own spanning tree.

#![no_std]
