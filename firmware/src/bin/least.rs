//! The least program that solves a plain problem, for measuring the core's flash. Under QEMU its
//! exit status says whether it found the optimum.

#![no_std]
#![no_main]

use core::hint::black_box;

use cortex_m_semihosting::debug;
use owatree_core::{Criterion, Graph, Problem, Progress, Search, Settings, Status, memory_words};
// For the chip's vector table.
use stm32f4 as _;

/// The inputs are hidden from the compiler, as a real program's would be.
fn best_value() -> Option<i128> {
    let ends: &[_] = black_box(&[[0, 1], [1, 2], [0, 2]]);
    let costs: &[u16] = black_box(&[1, 8, 7, 1, 3, 3]);
    let weights: &[i64] = black_box(&[2, 1]);
    let graph = Graph::new(black_box(3), ends, weights.len(), costs).ok()?;
    let problem = Problem::builder(graph, Criterion::owa(weights))
        .build()
        .ok()?;
    let mut memory = [0; memory_words(3, 3, 2)];
    let mut search = Search::new(&problem, Settings::new(), black_box(&mut memory[..])).ok()?;
    while search.run(10_000) == Progress::Running {}
    let tree = search
        .best()
        .filter(|_| search.status() == Status::Optimal)?;
    tree.links().for_each(|link| _ = black_box(link));
    Some(tree.value())
}

fn exit(is_right: bool) -> ! {
    loop {
        debug::exit(if is_right { Ok(()) } else { Err(()) });
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    exit(best_value() == Some(2 * 10 + 4))
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    exit(false)
}
