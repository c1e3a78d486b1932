//! Times the steps of a search: in cycles on silicon, in instructions under QEMU.

pub(crate) use counter::CLOCK;

pub(crate) struct Stopwatch {
    started: u32,
}

impl Stopwatch {
    pub(crate) fn new() -> Self {
        counter::enable();
        Self { started: 0 }
    }

    pub(crate) fn start(&mut self) {
        // Keeps the handler's instructions out of the count, so that it repeats exactly.
        #[cfg(feature = "qemu")]
        crate::serial::pause_receiving();
        self.started = counter::now();
    }

    pub(crate) fn stop(&mut self) -> u32 {
        let ticks = counter::now().wrapping_sub(self.started);
        #[cfg(feature = "qemu")]
        crate::serial::resume_receiving();
        ticks
    }
}

/// QEMU has no cycle counter, but with `-icount shift=0` its TIM2 ticks once an instruction.
#[cfg(feature = "qemu")]
mod counter {
    use owatree_firmware::wire::Clock;
    use stm32f4::stm32f405::TIM2;

    pub(crate) const CLOCK: Clock = Clock::Instructions;

    fn timer() -> TIM2 {
        // SAFETY: nothing else uses this timer.
        unsafe { TIM2::steal() }
    }

    pub(super) fn enable() {
        timer().cr1().write(|w| w.cen().set_bit());
    }

    pub(super) fn now() -> u32 {
        timer().cnt().read().bits()
    }
}

#[cfg(not(feature = "qemu"))]
mod counter {
    use cortex_m::peripheral::DWT;
    use owatree_firmware::wire::Clock;

    pub(crate) const CLOCK: Clock = Clock::Cycles;

    pub(super) fn enable() {
        // SAFETY: nothing else uses the trace units.
        let mut core = unsafe { cortex_m::Peripherals::steal() };
        core.DCB.enable_trace();
        core.DWT.enable_cycle_counter();
    }

    pub(super) fn now() -> u32 {
        DWT::cycle_count()
    }
}
