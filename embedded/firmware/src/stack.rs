//! Measures stack use: paint the free stack, run, and see how much paint is gone.

const PAINT: u32 = 0xa5c3_5a3c;

/// The words that are painted. A board's free stack is larger, and the host's is not measured.
const WORDS: usize = if cfg!(target_os = "none") { 1024 } else { 0 };

#[inline(always)]
fn stack_pointer() -> *mut u32 {
    #[allow(
        unused_mut,
        unused_assignments,
        reason = "the host has no assembly here"
    )]
    let mut pointer = core::ptr::null_mut();
    #[cfg(all(target_os = "none", target_arch = "arm"))]
    // SAFETY: it only reads a register.
    unsafe {
        core::arch::asm!("mov {}, sp", out(reg) pointer)
    };
    #[cfg(all(target_os = "none", target_arch = "riscv32"))]
    // SAFETY: it only reads a register.
    unsafe {
        core::arch::asm!("mv {}, sp", out(reg) pointer)
    };
    pointer
}

#[inline(never)]
fn call<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// The result of `work`, and the bytes of stack that it took.
#[inline(never)]
pub fn measure<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let top = stack_pointer();
    let mut depth = 0;
    while depth != WORDS {
        depth += 1;
        // SAFETY: these words are RAM that nothing uses yet, and no interrupt is enabled.
        unsafe { top.wrapping_sub(depth).write_volatile(PAINT) };
    }
    let result = call(work);
    // SAFETY: these words were written above.
    while depth != 0 && unsafe { top.wrapping_sub(depth).read_volatile() } == PAINT {
        depth -= 1;
    }
    (result, 4 * depth)
}
