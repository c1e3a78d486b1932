//! The arena, and the stack's high-water mark.

use embedded_alloc::LlffHeap;

#[global_allocator]
static ARENA: LlffHeap = LlffHeap::empty();

const PAINT: u32 = 0xCCCC_CCCC;

unsafe extern "C" {
    static mut _stack_end: u32;
    static mut _stack_start: u32;
    static mut __sheap: u32;
    static mut _ram_end: u32;
}

/// Makes an arena of all the RAM above the statics, and returns its size.
///
/// # Safety
///
/// Call it once, before anything is allocated.
pub(crate) unsafe fn init_arena() -> usize {
    let start = (&raw mut __sheap as usize).next_multiple_of(align_of::<u64>());
    let size = &raw mut _ram_end as usize - start;
    // SAFETY: the linker script places nothing between these two symbols.
    unsafe { ARENA.init(start, size) };
    size
}

pub(crate) fn arena_used() -> usize {
    ARENA.used()
}

pub(crate) fn stack_bytes() -> usize {
    &raw mut _stack_start as usize - &raw mut _stack_end as usize
}

pub(crate) fn stack_in_use() -> usize {
    &raw mut _stack_start as usize - cortex_m::register::msp::read() as usize
}

/// Marks the part of the stack that is not in use now.
pub(crate) fn paint_stack() {
    // SAFETY: nothing lives below the stack pointer, and the loop itself uses no stack.
    unsafe {
        core::arch::asm!(
            "2:",
            "str {paint}, [{word}], #4",
            "cmp sp, {word}",
            "bhi 2b",
            word = inout(reg) &raw mut _stack_end => _,
            paint = in(reg) PAINT,
        );
    }
}

/// The most stack in use at any time since it was painted.
pub(crate) fn stack_peak() -> usize {
    let bottom = &raw mut _stack_end as usize;
    let untouched = (bottom..cortex_m::register::msp::read() as usize)
        .step_by(size_of::<u32>())
        // SAFETY: the address is aligned and in the free part of the stack.
        .take_while(|&address| unsafe { (address as *const u32).read_volatile() } == PAINT)
        .count();
    stack_bytes() - untouched * size_of::<u32>()
}

/// The two words at `address`, if they are in the stack.
pub(crate) fn read_stack(address: usize) -> Option<[usize; 2]> {
    let last = &raw mut _stack_start as usize - size_of::<[usize; 2]>();
    let inside = (&raw mut _stack_end as usize..=last).contains(&address);
    // SAFETY: the address is aligned, and the stack is always readable.
    (inside && address.is_multiple_of(size_of::<usize>()))
        .then(|| unsafe { (address as *const [usize; 2]).read_volatile() })
}
