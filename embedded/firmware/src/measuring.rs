//! What the measurements on the emulated Cortex-M4F share.

/// Counts instructions on SysTick. QEMU is told to run one each nanosecond, and the board's clock is 25 MHz.
pub struct Counter;

impl Counter {
    const CONTROL: *mut u32 = 0xe000_e010_usize as _;
    const RELOAD: *mut u32 = 0xe000_e014_usize as _;
    const CURRENT: *mut u32 = 0xe000_e018_usize as _;
    const ENABLED_ON_CORE_CLOCK: u32 = 0b101;
    const FULL: u32 = 0xff_ffff;
    const INSTRUCTIONS_A_TICK: u32 = 40;

    pub fn start() -> Self {
        // SAFETY: these are the registers of SysTick, which nothing else uses.
        unsafe {
            Self::RELOAD.write_volatile(Self::FULL);
            Self::CURRENT.write_volatile(0);
            Self::CONTROL.write_volatile(Self::ENABLED_ON_CORE_CLOCK);
        }
        Self
    }

    pub fn instructions(&self) -> u32 {
        // SAFETY: as above.
        let current = unsafe { Self::CURRENT.read_volatile() };
        (current.wrapping_neg() & Self::FULL) * Self::INSTRUCTIONS_A_TICK
    }
}

/// The straight line, by the FPU.
#[inline(always)]
pub fn distance(from: [u16; 2], to: [u16; 2]) -> u32 {
    let dx = (i32::from(from[0]) - i32::from(to[0])) as f32;
    let dy = (i32::from(from[1]) - i32::from(to[1])) as f32;
    #[allow(unused_mut, reason = "the host only lints this")]
    let mut root = dx * dx + dy * dy;
    #[cfg(target_abi = "eabihf")]
    // SAFETY: it only changes the registers that it names.
    unsafe {
        core::arch::asm!("vmov s0, {0}", "vsqrt.f32 s0, s0", "vmov {0}, s0", inout(reg) root, out("s0") _, options(pure, nomem, nostack))
    };
    (root + 0.5) as u32
}
