# The target owatree::owatree, for add_subdirectory or FetchContent. Building it needs Rust.
cmake_minimum_required(VERSION 3.20)
project(owatree LANGUAGES C)

set(OWATREE_RUST_TARGET "" CACHE STRING "The Rust target, such as thumbv7em-none-eabihf; empty for this machine")
option(OWATREE_LEAN "Build the lean library" OFF)
set(OWATREE_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
set(OWATREE_CARGO_BUILD "" CACHE STRING "A command to run in place of `cargo build --target TARGET`")

if(CMAKE_CROSSCOMPILING AND NOT OWATREE_RUST_TARGET)
    message(FATAL_ERROR "Set OWATREE_RUST_TARGET, such as thumbv7em-none-eabihf for a Cortex-M4F")
endif()

if(OWATREE_RUST_TARGET MATCHES "-none(-|$)")
    set(bare_metal 1)
    set(profile firmware)
else()
    set(bare_metal 0)
    set(profile release)
endif()

set(build ${OWATREE_CARGO_BUILD})
if(NOT build)
    find_program(OWATREE_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED NO_CMAKE_FIND_ROOT_PATH)
    set(build "${OWATREE_CARGO}" build)
    if(OWATREE_RUST_TARGET)
        list(APPEND build --target "${OWATREE_RUST_TARGET}")
    endif()
endif()

set(directory "${OWATREE_TARGET_DIR}")
set(environment "")
if(OWATREE_LEAN)
    set(directory "${directory}/lean")
    set(environment "RUSTFLAGS=$ENV{RUSTFLAGS} --cfg owatree_lean")
endif()
cmake_path(APPEND directory ${OWATREE_RUST_TARGET} ${profile} libowatree_c.a OUTPUT_VARIABLE archive)

# Cargo knows what is out of date, so it is always asked.
add_custom_target(owatree_cargo
    COMMAND "${CMAKE_COMMAND}" -E env ${environment} ${build} --quiet --locked --lib
        --package owatree-c --profile ${profile} --target-dir "${directory}"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    BYPRODUCTS "${archive}"
    VERBATIM)

add_library(owatree INTERFACE)
add_library(owatree::owatree ALIAS owatree)
add_dependencies(owatree owatree_cargo)
target_include_directories(owatree INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/include")
target_compile_definitions(owatree INTERFACE OWATREE_BARE_METAL=${bare_metal})
target_link_libraries(owatree INTERFACE "${archive}")
if(bare_metal)
    target_link_options(owatree INTERFACE LINKER:--gc-sections)
else()
    find_package(Threads REQUIRED)
    target_link_libraries(owatree INTERFACE ${CMAKE_THREAD_LIBS_INIT} ${CMAKE_DL_LIBS} m)
endif()
