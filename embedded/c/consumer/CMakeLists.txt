# A project that uses an installed permevo, or else the source. It gives BOARD_OPTIONS late and through
# an interface target, as an SDK does.
cmake_minimum_required(VERSION 3.20)
project(consumer LANGUAGES C)

if(CMAKE_PREFIX_PATH)
    find_package(permevo 0.4 REQUIRED)
else()
    add_subdirectory(../.. permevo)
endif()

add_library(board INTERFACE)
target_compile_options(board INTERFACE ${BOARD_OPTIONS})
add_executable(drill ../drill.c)
target_link_libraries(drill PRIVATE board permevo::permevo)

if(SECOND_OPTIONS)
    add_executable(second ../drill.c)
    target_compile_options(second PRIVATE ${SECOND_OPTIONS})
    target_link_libraries(second PRIVATE permevo::permevo)
endif()
