//! A panic or a fault is logged, and resets the board.

use core::panic::PanicInfo;
use core::sync::atomic::{AtomicBool, Ordering};

use cortex_m::peripheral::SCB;

use crate::{debugger, memory};

/// Enough to get past `core`'s own panic functions to a few of ours.
const CALLERS: usize = 8;

/// Logs the callers' addresses, not the message and place: leaving those unread lets the linker drop
/// them all, with `core::fmt`, which is a tenth of the flash.
#[panic_handler]
#[inline(never)]
fn panic(_: &PanicInfo) -> ! {
    cortex_m::interrupt::disable();
    let frame: usize;
    // SAFETY: only reads the frame pointer.
    unsafe { core::arch::asm!("mov {}, r7", out(reg) frame, options(nomem, nostack)) };
    if is_first_failure() {
        defmt::error!("panic, called from {=[?]:#x}", call_sites(frame));
    }
    reset()
}

/// Follows the chain of frame records, each the caller's frame pointer and a return address.
fn call_sites(mut frame: usize) -> [usize; CALLERS] {
    let mut addresses = [0; CALLERS];
    for address in &mut addresses {
        let Some(record) = memory::read_stack(frame) else {
            break;
        };
        // The low bit only marks Thumb code, and one step back is inside the call itself.
        [frame, *address] = [record[0], (record[1] & !1).saturating_sub(2)];
    }
    addresses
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
    reset()
}

fn reset() -> ! {
    debugger::drain_log();
    SCB::sys_reset()
}

/// False when the logger itself has failed, and must not be tried again.
fn is_first_failure() -> bool {
    static FAILED: AtomicBool = AtomicBool::new(false);
    !FAILED.swap(true, Ordering::Relaxed)
}
