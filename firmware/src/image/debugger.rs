//! What a debug probe needs of the image.

use cortex_m::peripheral::DCB;
use stm32f4::stm32f405::{DBGMCU, RCC};

/// At least a quarter of a second, in which a probe polls the log more than once.
const DRAIN_CYCLES: u32 = 42_000_000;

/// Done whether or not a probe is there, since one may attach later.
pub(crate) fn allow(debug: &DBGMCU, rcc: &RCC) {
    // The watchdog must not bite at a breakpoint.
    debug.apb1_fz().modify(|_, w| w.dbg_iwdg_stop().set_bit());
    // In WFI a probe needs the core's clock to attach, and a running bus master to read RAM.
    debug.cr().modify(|_, w| w.dbg_sleep().set_bit());
    rcc.ahb1enr().modify(|_, w| w.dma1en().set_bit());
}

/// Gives a probe time to read the log, which a reset wipes. `defmt::flush` would wait for ever
/// for one that has stopped reading.
pub(crate) fn drain_log() {
    if DCB::is_debugger_attached() {
        cortex_m::asm::delay(DRAIN_CYCLES);
    }
}
