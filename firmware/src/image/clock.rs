//! The clock tree: 168 MHz from the crystal that the build names, or else the internal oscillator.

use stm32f4::stm32f405::{FLASH, RCC};

const OSCILLATOR_MHZ: u8 = 16;
const OSCILLATOR_HZ: u32 = OSCILLATOR_MHZ as u32 * 1_000_000;
const PLL_HZ: u32 = 168_000_000;

const CRYSTAL_MHZ: Option<u8> = match option_env!("OWATREE_CRYSTAL_MHZ") {
    None => None,
    Some(text) => match u8::from_str_radix(text, 10) {
        Ok(mhz @ 4..=26) => Some(mhz),
        _ => panic!("OWATREE_CRYSTAL_MHZ must be a whole number from 4 to 26"),
    },
};

/// Several milliseconds at 16 MHz; the PLL locks within 0.3.
const LOCK_POLLS: u32 = 20_000;
/// Over 100 ms; a crystal typically starts in 2.
const CRYSTAL_POLLS: u32 = 400_000;

pub(crate) struct Speed {
    pub(crate) core_hz: u32,
    pub(crate) uart_bus_hz: u32,
    pub(crate) source: defmt::Str,
}

/// The crystal's frequency, if the build names one and it starts.
fn start_crystal(rcc: &RCC) -> Option<u8> {
    let mhz = CRYSTAL_MHZ?;
    rcc.cr().modify(|_, w| w.hseon().set_bit());
    if (0..CRYSTAL_POLLS).any(|_| rcc.cr().read().hserdy().bit_is_set()) {
        return Some(mhz);
    }
    rcc.cr().modify(|_, w| w.hseon().clear_bit());
    defmt::warn!("the crystal did not start");
    None
}

/// Switches to the PLL, or stays on the oscillator if it does not lock, as under QEMU.
pub(crate) fn start(rcc: &RCC, flash: &FLASH) -> Speed {
    let oscillator = defmt::intern!("internal oscillator");
    let crystal = start_crystal(rcc);
    // The PLL takes 1 MHz, or 2 for less jitter, to 336 MHz. That is halved for the core, and
    // divided by 7 for the 48 MHz domain.
    let (divider, multiplier) = match crystal.unwrap_or(OSCILLATOR_MHZ) {
        mhz if mhz.is_multiple_of(2) => (mhz / 2, 168),
        mhz => (mhz, 336),
    };
    rcc.pllcfgr().modify(|_, w| {
        // SAFETY: each factor is in the range of RM0090, "RCC PLL configuration register".
        unsafe {
            w.pllm()
                .bits(divider)
                .plln()
                .bits(multiplier)
                .pllq()
                .bits(7)
        };
        w.pllp().div2().pllsrc().bit(crystal.is_some())
    });
    rcc.cr().modify(|_, w| w.pllon().set_bit());
    if !(0..LOCK_POLLS).any(|_| rcc.cr().read().pllrdy().bit_is_set()) {
        return Speed {
            core_hz: OSCILLATOR_HZ,
            uart_bus_hz: OSCILLATOR_HZ,
            source: oscillator,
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
        source: crystal.map_or(oscillator, |_| defmt::intern!("crystal")),
    }
}
