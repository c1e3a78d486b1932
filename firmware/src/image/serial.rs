//! USART1.
//!
//! An interrupt queues incoming bytes, so that none is lost during a step of the search.

use core::cell::RefCell;

use cortex_m::interrupt::{Mutex, free};
use cortex_m::peripheral::NVIC;
use heapless::Deque;
use owatree_firmware::wire::{BAUD_RATE, MAX_FRAME};
use stm32f4::stm32f405::{Interrupt, RCC, USART1, interrupt};

use crate::sleep::Sleep;

/// Room for a request and its repeat. On overflow bytes are dropped, and the checksum tells.
static RECEIVED: Mutex<RefCell<Deque<u8, { 2 * MAX_FRAME }>>> =
    Mutex::new(RefCell::new(Deque::new()));

pub(crate) struct Serial(USART1);

impl Serial {
    pub(crate) fn new(usart: USART1, rcc: &RCC, bus_hz: u32) -> Self {
        rcc.apb2enr().modify(|_, w| w.usart1en().set_bit());
        // Erratum "Delay after an RCC peripheral clock enabling".
        cortex_m::asm::dsb();

        let divider = (bus_hz + BAUD_RATE / 2) / BAUD_RATE;
        // SAFETY: with 16-fold oversampling the register is this quotient, which is under 2^16.
        usart.brr().write(|w| unsafe { w.bits(divider as u16) });
        usart.cr1().write(|w| {
            w.ue()
                .set_bit()
                .te()
                .set_bit()
                .re()
                .set_bit()
                .rxneie()
                .set_bit()
        });
        resume_receiving();
        Self(usart)
    }

    pub(crate) fn read(&mut self) -> Option<u8> {
        free(|cs| RECEIVED.borrow(cs).borrow_mut().pop_front())
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            while self.0.sr().read().txe().bit_is_clear() {}
            self.0.dr().write(|w| w.dr().set(byte.into()));
        }
    }

    /// Sleeps unless a byte is queued.
    pub(crate) fn wait(&mut self, sleep: &mut Sleep) {
        // Interrupts are masked, so a byte that lands after the test is not missed.
        free(|cs| {
            if RECEIVED.borrow(cs).borrow().is_empty() {
                sleep.until_interrupt(cs);
            }
        });
    }
}

/// Only for QEMU, whose UART holds bytes back where a real one would overrun.
#[cfg(feature = "qemu")]
pub(crate) fn pause_receiving() {
    NVIC::mask(Interrupt::USART1);
}

pub(crate) fn resume_receiving() {
    // SAFETY: no critical section rests on this mask.
    unsafe { NVIC::unmask(Interrupt::USART1) };
}

#[interrupt]
fn USART1() {
    // SAFETY: only this handler reads the data register, and reading the status changes nothing.
    let usart = unsafe { USART1::steal() };
    // Reading the status and then the data also clears an overrun.
    let status = usart.sr().read();
    if status.rxne().bit_is_set() || status.ore().bit_is_set() {
        let byte = usart.dr().read().dr().bits() as u8;
        let _dropped = free(|cs| RECEIVED.borrow(cs).borrow_mut().push_back(byte));
    }
}
