//! Runs the planner and the annealer where a `usize` has 16 bits, and prints what they end with as the desktop does.

#![cfg_attr(target_arch = "avr", no_std, no_main, feature(asm_experimental_arch))]

#[path = "../firmware/src/hundred.rs"]
mod hundred;

use permevo::local::Storage;
use permevo::route::Slot;

const MOVES: usize = 10_000;

// They are static because LLVM has miscompiled a program for this chip that had the slots on its stack.
static mut SLOTS: [Slot; hundred::SLOTS] = [Slot::EMPTY; hundred::SLOTS];
static mut STORAGE: Storage<{ hundred::LEN }> = Storage::new();

/// # Safety
/// It is called once.
unsafe fn search(mut send: impl FnMut(u8)) {
    let slots = &raw mut SLOTS;
    let storage = &raw mut STORAGE;
    // SAFETY: these are the only references to the statics.
    let results = unsafe {
        [
            hundred::plan(&mut *slots, MOVES, || ()),
            hundred::anneal(&mut *storage, MOVES, || ()),
        ]
    };
    for [cost, digest] in results.into_iter().flatten() {
        // LLVM miscompiles `core::fmt` for this chip.
        for (label, number) in [
            ("MOVES=", MOVES as u32),
            (" COST=", cost),
            (" DIGEST=", digest),
        ] {
            label.bytes().for_each(&mut send);
            let powers = (0..=number.max(1).ilog10()).rev();
            powers.for_each(|power| send(b'0' + (number / 10_u32.pow(power) % 10) as u8));
        }
        send(b'\n');
    }
}

#[cfg(not(target_arch = "avr"))]
fn main() {
    // SAFETY: `main` runs once.
    unsafe { search(|byte| print!("{}", char::from(byte))) }
}

#[cfg(target_arch = "avr")]
mod board {
    const UCSR0A: *const u8 = 0xc0 as _;
    const UCSR0B: *mut u8 = 0xc1 as _;
    const UDR0: *mut u8 = 0xc6 as _;
    const READY_TO_SEND: u8 = 1 << 5;
    const TRANSMIT: u8 = 1 << 3;

    fn send(byte: u8) {
        // SAFETY: these are the registers of the chip's first serial port.
        unsafe {
            UCSR0B.write_volatile(TRANSMIT);
            while UCSR0A.read_volatile() & READY_TO_SEND == 0 {}
            UDR0.write_volatile(byte);
        }
    }

    #[unsafe(no_mangle)]
    extern "C" fn main() -> ! {
        // SAFETY: `main` runs once.
        unsafe { super::search(send) };
        halt()
    }

    #[panic_handler]
    fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
        halt()
    }

    /// simavr quits when the chip sleeps with its interrupts off.
    fn halt() -> ! {
        loop {
            // SAFETY: it touches no memory.
            unsafe { core::arch::asm!("cli", "sleep") };
        }
    }
}
