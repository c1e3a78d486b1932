// Runs a C program on QEMU's netduinoplus2 with no C library. Output and exit use semihosting.

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

extern uint32_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_top[];
int main(void);

enum { WRITE_CHARACTER = 0x03, EXIT = 0x18 };
enum { RUN_TIME_ERROR = 0x20023, APPLICATION_EXIT = 0x20026 };

static void semihost(uint32_t operation, uintptr_t argument) {
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

static void put(char character) { semihost(WRITE_CHARACTER, (uintptr_t)&character); }

static void put_number(unsigned number, unsigned base) {
    if (number >= base) {
        put_number(number / base, base);
    }
    put("0123456789ABCDEF"[number % base]);
}

// Only %s, %u and %X.
int printf(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    for (; *format; format++) {
        if (*format != '%') {
            put(*format);
        } else if (*++format == 's') {
            for (const char *text = va_arg(arguments, const char *); *text; text++) {
                put(*text);
            }
        } else {
            put_number(va_arg(arguments, unsigned), *format == 'X' ? 16 : 10);
        }
    }
    va_end(arguments);
    return 0;
}

static void fault(void) {
    printf("fault\n");
    semihost(EXIT, RUN_TIME_ERROR);
}

void reset(void) {
    // The library is built for the floating-point unit, which starts switched off.
    *(volatile uint32_t *)0xE000ED88 |= 0xFu << 20;
    __asm__ volatile("dsb; isb");
    for (volatile uint32_t *word = data_start; word < data_end; word++) {
        *word = data_image[word - data_start];
    }
    for (volatile uint32_t *word = bss_start; word < bss_end; word++) {
        *word = 0;
    }
    semihost(EXIT, main() == 0 ? APPLICATION_EXIT : RUN_TIME_ERROR);
}

__attribute__((used, section(".vectors"))) static const struct {
    uint32_t *stack;
    void (*handlers[3])(void);
} vectors = {stack_top, {reset, fault, fault}};
