//! The planner and a one-off solve, for C. `include/owatree.h` is generated from this crate.

#![cfg_attr(target_os = "none", no_std)]
// The names are C's, and the header's first lines give the one contract of all functions.
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

pub mod config;
pub mod criterion;
pub mod error;
pub mod plan;
pub mod planner;
mod pointer;
pub mod rollout;
#[cfg(not(owatree_lean))]
pub mod solve;
pub mod version;

/// No argument leads here. A bug traps, so that the firmware's fault handler sees it.
#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {
        // SAFETY: an undefined instruction only raises a fault.
        #[cfg(target_arch = "arm")]
        unsafe {
            core::arch::asm!("udf #0");
        }
        // SAFETY: the same.
        #[cfg(target_arch = "riscv32")]
        unsafe {
            core::arch::asm!("unimp");
        }
    }
}
