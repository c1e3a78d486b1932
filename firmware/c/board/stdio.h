// The one function of the C library that the programs here use. start.c has it.
int printf(const char *format, ...) __attribute__((format(printf, 1, 2)));
