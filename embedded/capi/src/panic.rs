//! What a panic does. Every argument is checked first, so only a bug, or memory that has been
//! overwritten, leads to one.

use core::sync::atomic::{AtomicPtr, Ordering};

/// Called on a panic. It should not return.
pub type PanicFn = Option<unsafe extern "C" fn()>;

static HOOK: AtomicPtr<()> = AtomicPtr::new(core::ptr::null_mut());

/// A panic calls `hook`, unless it is null, and then runs an undefined instruction, which raises a fault.
/// Only a bug in the library, or a search's memory that has been overwritten, leads to a panic.
#[unsafe(no_mangle)]
pub extern "C" fn permevo_on_panic(hook: PanicFn) {
    HOOK.store(
        hook.map_or(core::ptr::null_mut(), |hook| hook as *mut ()),
        Ordering::Relaxed,
    );
}

#[cfg(not(test))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    // SAFETY: the pointer is null or came from such a function, and each instruction only raises a fault.
    unsafe {
        if let Some(hook) = core::mem::transmute::<*mut (), PanicFn>(HOOK.load(Ordering::Relaxed)) {
            hook();
        }
        loop {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            core::arch::asm!("ud2");
            #[cfg(any(target_arch = "arm", target_arch = "aarch64"))]
            core::arch::asm!("udf #0");
            #[cfg(any(target_arch = "riscv32", target_arch = "riscv64"))]
            core::arch::asm!("unimp");
        }
    }
}
