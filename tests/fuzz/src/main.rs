//! libFuzzer's entry point. `OWATREE_FUZZ_TARGET` names the target; `ci/fuzz` sets it.

#![no_main]

use std::sync::LazyLock;

use owatree_fuzz::{TARGETS, Target};

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let wanted = std::env::var("OWATREE_FUZZ_TARGET").unwrap_or_default();
    let found = TARGETS.iter().find(|(name, _)| *name == wanted);
    found.expect("OWATREE_FUZZ_TARGET must name a target").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    TARGET(bytes);
});
