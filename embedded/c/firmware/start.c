/* Starts a Cortex-M, runs main, and ends QEMU with its result. */
#include <stdint.h>
#include <string.h>

#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xe000ed88)
#define FULL_ACCESS_TO_FPU (0xfu << 20)
#define SEMIHOSTING_EXIT_EXTENDED 0x20
#define APPLICATION_EXIT 0x20026

extern char stack_top[], data_start[], data_end[], data_image[], bss_start[], bss_end[];
int main(void);

void reset(void)
{
#ifdef __ARM_FP
    COPROCESSOR_ACCESS |= FULL_ACCESS_TO_FPU;
    __asm__ volatile("dsb; isb" ::: "memory");
#endif
    memcpy(data_start, data_image, data_end - data_start);
    memset(bss_start, 0, bss_end - bss_start);

    uint32_t outcome[2] = {APPLICATION_EXIT, main()};
    register uint32_t call __asm__("r0") = SEMIHOSTING_EXIT_EXTENDED;
    register uint32_t *argument __asm__("r1") = outcome;
    __asm__ volatile("bkpt 0xab" : : "r"(call), "r"(argument) : "memory");
}

__attribute__((section(".vectors"), used)) static const void *const vectors[] = {stack_top, reset};
