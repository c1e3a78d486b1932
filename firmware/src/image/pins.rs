//! USART1's pins. The receiving one is pulled up, or an unplugged line would be read as noise.

use stm32f4::stm32f405::Peripherals;

/// PA9 transmits and PA10 receives.
#[cfg(not(feature = "uart-pb6"))]
pub(crate) fn connect_uart(chip: &Peripherals) {
    chip.RCC.ahb1enr().modify(|_, w| w.gpioaen().set_bit());
    // Erratum "Delay after an RCC peripheral clock enabling".
    cortex_m::asm::dsb();
    let pins = &chip.GPIOA;
    pins.afrh().modify(|_, w| w.afrh9().af7().afrh10().af7());
    pins.pupdr().modify(|_, w| w.pupdr10().pull_up());
    pins.moder()
        .modify(|_, w| w.moder9().alternate().moder10().alternate());
}

/// PB6 transmits and PB7 receives.
#[cfg(feature = "uart-pb6")]
pub(crate) fn connect_uart(chip: &Peripherals) {
    chip.RCC.ahb1enr().modify(|_, w| w.gpioben().set_bit());
    // Erratum "Delay after an RCC peripheral clock enabling".
    cortex_m::asm::dsb();
    let pins = &chip.GPIOB;
    pins.afrl().modify(|_, w| w.afrl6().af7().afrl7().af7());
    pins.pupdr().modify(|_, w| w.pupdr7().pull_up());
    pins.moder()
        .modify(|_, w| w.moder6().alternate().moder7().alternate());
}
