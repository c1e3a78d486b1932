//! 128-bit arithmetic. On a Cortex-M each of these is a hundred bytes, so it has one copy of each.

#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
pub(crate) fn product(a: i64, b: i128) -> i128 {
    i128::from(a) * b
}

/// `number << bits`, for fewer than 128 bits.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
pub(crate) fn raised(number: i128, bits: u32) -> i128 {
    number << bits
}

/// `number >> bits`, for fewer than 128 bits.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
pub(crate) fn lowered(number: i128, bits: u32) -> i128 {
    number >> bits
}
