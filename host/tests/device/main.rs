//! The host against a device. Most tests run twice: on a simulated board and, through
//! `ci/firmware`, on the real image under QEMU.

#![cfg(unix)]

/// Declares a test on each kind of board for every listed `fn(&Bench)`.
macro_rules! on_both_boards {
    ($($test:ident),* $(,)?) => {
        mod simulated {
            $(#[test]
            fn $test() {
                super::$test(&crate::bench::Bench::simulated());
            })*
        }

        mod qemu {
            $(#[test]
            #[ignore = "needs QEMU: run ci/firmware"]
            fn $test() {
                super::$test(&crate::bench::Bench::qemu());
            })*
        }
    };
}

mod agreement;
mod bench;
mod cases;
mod cli;
mod faults;
mod image;
mod router;
