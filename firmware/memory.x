/* STM32F405. The stack lies below the data, so that an overflow faults instead of corrupting it. */
MEMORY
{
  FLASH : ORIGIN = 0x08000000, LENGTH = 1024K
  STACK : ORIGIN = 0x20000000, LENGTH = 12K
  RAM   : ORIGIN = 0x20003000, LENGTH = 116K
}

_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_stack_end = ORIGIN(STACK);
