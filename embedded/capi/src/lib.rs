//! The C API: `permevo.h` is generated from these files.

#![cfg_attr(not(test), no_std)]

mod anneal;
mod arguments;
mod block;
mod callback;
mod ea;
mod moves;
mod operators;
mod route;
mod status;

/// Every argument is checked first, so this is reached only if the library has a bug.
#[cfg(not(test))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        // SAFETY: each instruction only raises a fault.
        unsafe {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            core::arch::asm!("ud2");
            #[cfg(any(target_arch = "arm", target_arch = "aarch64"))]
            core::arch::asm!("udf #0");
            #[cfg(any(target_arch = "riscv32", target_arch = "riscv64"))]
            core::arch::asm!("unimp");
        }
    }
}
