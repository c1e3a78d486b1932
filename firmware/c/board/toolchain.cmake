# For the emulated Cortex-M4F, which has no C library.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR arm)
set(CMAKE_C_COMPILER arm-none-eabi-gcc CACHE FILEPATH "The C compiler")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_C_FLAGS_INIT "-Os -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 -ffreestanding")
set(CMAKE_EXE_LINKER_FLAGS_INIT "-nostdlib \"-T${CMAKE_CURRENT_LIST_DIR}/board.ld\" -Wl,--entry=reset,-z,noexecstack")
include_directories("${CMAKE_CURRENT_LIST_DIR}")
set(BOARD_SOURCES "${CMAKE_CURRENT_LIST_DIR}/start.c")

set(OWATREE_RUST_TARGET thumbv7em-none-eabihf CACHE STRING "The Rust target")
