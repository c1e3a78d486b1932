//! The independent watchdog, which resets a board that stops serving its link.

use stm32f4::stm32f405::{IWDG, RCC};

const START: u32 = 0xCCCC;
const UNLOCK: u32 = 0x5555;
const FEED: u32 = 0xAAAA;
const DIVIDE_BY_64: u32 = 4;

pub(crate) struct Watchdog(IWDG);

impl Watchdog {
    /// It bites after 4,096 x 64 ticks of its own oscillator. That runs at 17 to 47 kHz, which
    /// gives 5.6 to 15 s.
    pub(crate) fn start(iwdg: IWDG) -> Self {
        write(iwdg.kr().as_ptr(), START);
        write(iwdg.kr().as_ptr(), UNLOCK);
        write(iwdg.pr().as_ptr(), DIVIDE_BY_64);
        write(iwdg.rlr().as_ptr(), 4095);
        let watchdog = Self(iwdg);
        watchdog.feed();
        watchdog
    }

    pub(crate) fn feed(&self) {
        write(self.0.kr().as_ptr(), FEED);
    }
}

/// Writes a whole word. The chip also takes the half-words that `stm32f4` writes, but Renode does not.
fn write(register: *mut u16, value: u32) {
    // SAFETY: each of the watchdog's registers is an aligned word.
    unsafe { register.cast::<u32>().write_volatile(value) };
}

#[derive(defmt::Format)]
pub(crate) enum ResetCause {
    Watchdog,
    /// A panic, a fault or a debugger.
    Software,
    PowerOn,
    BrownOut,
    Pin,
    Unknown,
}

/// Reads the cause of the last reset, and clears the flags for the next.
pub(crate) fn take_reset_cause(rcc: &RCC) -> ResetCause {
    let flags = rcc.csr().read();
    rcc.csr().modify(|_, w| w.rmvf().set_bit());
    // Every reset also sets the pin's flag, and power-on that of a brown-out.
    if flags.wdgrstf().bit_is_set() {
        ResetCause::Watchdog
    } else if flags.sftrstf().bit_is_set() {
        ResetCause::Software
    } else if flags.porrstf().bit_is_set() {
        ResetCause::PowerOn
    } else if flags.borrstf().bit_is_set() {
        ResetCause::BrownOut
    } else if flags.padrstf().bit_is_set() {
        ResetCause::Pin
    } else {
        ResetCause::Unknown
    }
}
