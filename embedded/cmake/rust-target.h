/* Preprocessed with a project's own flags, this leaves the name of the Rust target that has the same ABI, or nothing. */
#if defined(__linux__)
#  if defined(__x86_64__) && defined(__LP64__)
permevo_target "x86_64-unknown-linux-gnu"
#  elif defined(__i386__)
permevo_target "i686-unknown-linux-gnu"
#  elif defined(__aarch64__)
permevo_target "aarch64-unknown-linux-gnu"
#  endif
#elif defined(__ARM_ARCH_6M__)
permevo_target "thumbv6m-none-eabi"
#elif defined(__ARM_ARCH_7M__)
permevo_target "thumbv7m-none-eabi"
#elif defined(__ARM_ARCH_7EM__) && defined(__ARM_PCS_VFP)
permevo_target "thumbv7em-none-eabihf"
#elif defined(__ARM_ARCH_7EM__)
permevo_target "thumbv7em-none-eabi"
#elif defined(__ARM_ARCH_8M_BASE__)
permevo_target "thumbv8m.base-none-eabi"
#elif (defined(__ARM_ARCH_8M_MAIN__) || defined(__ARM_ARCH_8_1M_MAIN__)) && defined(__ARM_PCS_VFP)
permevo_target "thumbv8m.main-none-eabihf"
#elif defined(__ARM_ARCH_8M_MAIN__) || defined(__ARM_ARCH_8_1M_MAIN__)
permevo_target "thumbv8m.main-none-eabi"
#elif __riscv_xlen == 32 && defined(__riscv_mul) && defined(__riscv_compressed) && !defined(__riscv_32e)
#  if defined(__riscv_float_abi_single) && defined(__riscv_atomic)
permevo_target "riscv32imafc-unknown-none-elf"
#  elif defined(__riscv_float_abi_soft) && defined(__riscv_atomic)
permevo_target "riscv32imac-unknown-none-elf"
#  elif defined(__riscv_float_abi_soft)
permevo_target "riscv32imc-unknown-none-elf"
#  endif
#endif
