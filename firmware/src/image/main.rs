//! The image for the STM32F405: the request server on USART1.

#![no_std]
#![no_main]

mod clock;
mod debugger;
mod fault;
mod memory;
mod pins;
mod serial;
mod sleep;
mod stopwatch;
mod watchdog;

#[cfg(not(feature = "qemu"))]
use defmt_rtt as _;
#[cfg(feature = "qemu")]
use defmt_semihosting as _;
use owatree_firmware::server::{Board, Buffers, serve};
use owatree_firmware::wire::Clock;
use stm32f4::stm32f405::Peripherals;

use serial::Serial;
use sleep::Sleep;
use stopwatch::Stopwatch;
use watchdog::Watchdog;

struct Stm32f405 {
    serial: Serial,
    sleep: Sleep,
    stopwatch: Stopwatch,
    watchdog: Watchdog,
    arena_bytes: usize,
}

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut BUFFERS: Buffers = Buffers::new();

    // SAFETY: the entry point runs once, and no handler is enabled yet.
    let (core, chip, arena_bytes) = unsafe {
        (
            cortex_m::Peripherals::steal(),
            Peripherals::steal(),
            memory::init_arena(),
        )
    };
    debugger::allow(&chip.DBGMCU, &chip.RCC);
    pins::connect_uart(&chip);
    // Before the clock, whose set-up waits on the hardware.
    let watchdog = Watchdog::start(chip.IWDG);
    let cause = watchdog::take_reset_cause(&chip.RCC);
    defmt::info!("cause of the reset: {}", cause);
    let speed = clock::start(&chip.RCC, &chip.FLASH);
    let mut board = Stm32f405 {
        serial: Serial::new(chip.USART1, &chip.RCC, speed.uart_bus_hz),
        sleep: Sleep::new(core.SYST),
        stopwatch: Stopwatch::new(),
        watchdog,
        arena_bytes,
    };
    defmt::info!(
        "ready at {=u32} Hz from the {=istr}, with an arena of {=usize} bytes",
        speed.core_hz,
        speed.source,
        arena_bytes
    );
    loop {
        serve(&mut board, BUFFERS);
    }
}

impl Board for Stm32f405 {
    fn read(&mut self) -> Option<u8> {
        // The server reads after each step and each sleep, so only a hang starves the watchdog.
        self.watchdog.feed();
        self.serial.read()
    }

    fn write(&mut self, bytes: &[u8]) {
        self.serial.write(bytes);
    }

    fn wait(&mut self) -> bool {
        self.serial.wait(&mut self.sleep);
        true
    }

    fn arena_bytes(&self) -> usize {
        self.arena_bytes
    }

    fn arena_used(&self) -> usize {
        memory::arena_used()
    }

    fn clock(&self) -> Clock {
        stopwatch::CLOCK
    }

    fn start_step(&mut self) {
        self.stopwatch.start();
    }

    fn end_step(&mut self) -> u32 {
        self.stopwatch.stop()
    }

    fn stack_bytes(&self) -> usize {
        memory::stack_bytes()
    }

    fn reset_stack_peak(&mut self) -> usize {
        memory::paint_stack();
        memory::stack_in_use()
    }

    fn stack_peak(&self) -> usize {
        memory::stack_peak()
    }

    fn may_panic(&self) -> bool {
        cfg!(feature = "qemu")
    }
}
