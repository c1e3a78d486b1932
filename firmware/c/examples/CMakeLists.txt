# A parent project. For the emulated board, give -DCMAKE_TOOLCHAIN_FILE=../board/toolchain.cmake.
cmake_minimum_required(VERSION 3.20)
project(router LANGUAGES C)

add_subdirectory(.. owatree)
add_executable(router router.c ${BOARD_SOURCES})
target_link_libraries(router PRIVATE owatree::owatree)

add_executable(rollout rollout.c ${BOARD_SOURCES})
target_link_libraries(rollout PRIVATE owatree::owatree)
