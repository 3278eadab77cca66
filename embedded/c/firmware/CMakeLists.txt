# A C firmware for QEMU's Cortex-M boards. Configure it with --toolchain and one of the files here.
cmake_minimum_required(VERSION 3.20)
project(firmware LANGUAGES C)

# With -Dpermevo_DIR=BUNDLE/cmake, it needs no cargo.
if(permevo_DIR)
    find_package(permevo 0.4 REQUIRED)
else()
    add_subdirectory(../.. permevo)
endif()

# `bare` has no search in it, and shows what the others add.
foreach(name bare planner annealer)
    string(TOUPPER ${name} macro)
    add_executable(${name} main.c start.c)
    target_compile_definitions(${name} PRIVATE ${macro})
    target_compile_options(${name} PRIVATE -Os -Wall -Wextra -Werror -ffunction-sections -fdata-sections)
    target_link_libraries(${name} PRIVATE permevo::permevo m)
    target_link_options(${name} PRIVATE -nostartfiles --specs=nano.specs -T${CMAKE_CURRENT_SOURCE_DIR}/board.ld
        LINKER:--gc-sections LINKER:--fatal-warnings LINKER:-Map=${name}.map)
endforeach()
