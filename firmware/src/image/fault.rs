//! A panic or a fault is logged, and resets the board.

use core::panic::PanicInfo;
use core::sync::atomic::{AtomicBool, Ordering};

use cortex_m::peripheral::SCB;

/// False when the logger itself has failed, and must not be tried again.
fn is_first_failure() -> bool {
    static FAILED: AtomicBool = AtomicBool::new(false);
    !FAILED.swap(true, Ordering::Relaxed)
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    cortex_m::interrupt::disable();
    if let Some(place) = info.location().filter(|_| is_first_failure()) {
        // A message with arguments is left out, since `core::fmt` costs kilobytes of flash.
        let message = info.message().as_str().unwrap_or("");
        defmt::error!(
            "panic at {=str}:{=u32} {=str}",
            place.file(),
            place.line(),
            message
        );
    }
    SCB::sys_reset()
}

/// Starts the stack afresh before any Rust runs, because the fault may be its overflow.
#[unsafe(naked)]
#[unsafe(export_name = "HardFault")]
#[unsafe(link_section = ".HardFault.user")]
extern "C" fn hard_fault() -> ! {
    core::arch::naked_asm!("mov r0, sp", "ldr r1, =_stack_start", "mov sp, r1", "b {}", sym report_fault)
}

extern "C" fn report_fault(stack_pointer: u32) -> ! {
    if is_first_failure() {
        defmt::error!("hard fault with the stack at {=u32:#x}", stack_pointer);
    }
    SCB::sys_reset()
}
