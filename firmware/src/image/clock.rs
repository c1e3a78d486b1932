//! The clock tree: 168 MHz from the internal oscillator, so that no particular crystal is needed.

use stm32f4::stm32f405::{FLASH, RCC};

const OSCILLATOR_HZ: u32 = 16_000_000;
const PLL_HZ: u32 = 168_000_000;

/// Several milliseconds at 16 MHz; the PLL locks within 0.3.
const LOCK_POLLS: u32 = 20_000;

pub(crate) struct Speed {
    pub(crate) core_hz: u32,
    pub(crate) uart_bus_hz: u32,
}

/// Switches to the PLL, or stays on the oscillator if it does not lock, as under QEMU.
pub(crate) fn start(rcc: &RCC, flash: &FLASH) -> Speed {
    // 16 MHz / 8 x 168 = 336 MHz, halved for the core and divided by 7 for the 48 MHz domain.
    rcc.pllcfgr().modify(|_, w| {
        // SAFETY: each divider is in the range of RM0090, "RCC PLL configuration register".
        unsafe { w.pllm().bits(8).plln().bits(168).pllq().bits(7) };
        w.pllp().div2().pllsrc().hsi()
    });
    rcc.cr().modify(|_, w| w.pllon().set_bit());
    if !(0..LOCK_POLLS).any(|_| rcc.cr().read().pllrdy().bit_is_set()) {
        return Speed {
            core_hz: OSCILLATOR_HZ,
            uart_bus_hz: OSCILLATOR_HZ,
        };
    }

    // Five wait states suit 168 MHz at 2.7 V and over, and must hold before the clock rises.
    flash.acr().write(|w| {
        w.latency()
            .ws5()
            .prften()
            .set_bit()
            .icen()
            .set_bit()
            .dcen()
            .set_bit()
    });
    while !flash.acr().read().latency().is_ws5() {}
    // The buses allow 42 and 84 MHz. New dividers take up to 16 cycles to apply.
    rcc.cfgr().modify(|_, w| w.ppre1().div4().ppre2().div2());
    cortex_m::asm::delay(16);
    rcc.cfgr().modify(|_, w| w.sw().pll());
    while !rcc.cfgr().read().sws().is_pll() {}
    Speed {
        core_hz: PLL_HZ,
        uart_bus_hz: PLL_HZ / 2,
    }
}
