//! Sleep that ends in time to feed the watchdog.

use cortex_m::interrupt::CriticalSection;
use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;

/// SysTick's longest period: 0.1 s at 168 MHz, and 1 s at 16 MHz.
const CYCLES: u32 = 0xFF_FFFF;

pub(crate) struct Sleep(SYST);

impl Sleep {
    pub(crate) fn new(mut timer: SYST) -> Self {
        timer.set_clock_source(SystClkSource::Core);
        timer.set_reload(CYCLES);
        timer.enable_interrupt();
        Self(timer)
    }

    /// Sleeps until an interrupt is pending, or for one period.
    ///
    /// WFI wakes for a masked interrupt too. The timer runs only here, so that its interrupt never
    /// lands in a timed step.
    pub(crate) fn until_interrupt(&mut self, _: &CriticalSection) {
        self.0.clear_current();
        self.0.enable_counter();
        cortex_m::asm::dsb();
        cortex_m::asm::wfi();
        self.0.disable_counter();
    }
}

/// Waking the core is all that the interrupt is for.
#[cortex_m_rt::exception]
fn SysTick() {}
