//! What the firmware needs from a board: a start, a console and an end.
//!
//! It also builds for the host, so that the programs can be linted and run there.

#![cfg_attr(target_os = "none", no_std)]

pub mod stack;

#[cfg(target_os = "none")]
pub use semihosting::{print, println, process::exit};
#[cfg(not(target_os = "none"))]
pub use std::{print, println, process::exit};

/// Starts `$run` with a `static` of this type, which is set up at link time and never on the stack.
#[macro_export]
macro_rules! start {
    ($run:ident, $type:ty = $value:expr) => {
        #[cfg(all(target_os = "none", target_arch = "arm"))]
        use cortex_m_rt::entry;
        #[cfg(all(target_os = "none", target_arch = "riscv32"))]
        use riscv_rt::entry;

        #[cfg_attr(target_os = "none", entry)]
        fn main() -> ! {
            $crate::exit(i32::from($run(memory()).is_err()))
        }

        fn memory() -> &'static mut $type {
            static mut MEMORY: $type = $value;
            // SAFETY: only `main` calls this, and it runs once, so this is the only reference.
            unsafe { &mut *&raw mut MEMORY }
        }
    };
}

/// Prints nothing, so that no formatting code is linked.
#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit(2)
}

/// Its address shows in QEMU's trace, before and after the work whose instructions are counted.
#[inline(never)]
#[unsafe(no_mangle)]
pub extern "C" fn trace_mark() {
    core::hint::black_box(());
}
