# Builds libpermevo.a, which defines only permevo_*, and on a desktop a shared library too.
# After add_subdirectory, link permevo::permevo or permevo::shared. It needs cargo and bash.
cmake_minimum_required(VERSION 3.20)
project(permevo LANGUAGES C)

set(PERMEVO_RUST_TARGET "" CACHE STRING "The Rust target; by default it follows the C compiler and CMAKE_C_FLAGS")
include(cmake/rust-target.cmake)

set(here ${CMAKE_CURRENT_SOURCE_DIR})
set(object ${CMAKE_CURRENT_BINARY_DIR}/permevo.o)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${here}/capi/src/*.rs ${here}/../src/*.rs)
add_custom_command(
    OUTPUT ${object}
    COMMAND ${CMAKE_COMMAND} -E env CARGO_TARGET_DIR=${CMAKE_CURRENT_BINARY_DIR}/cargo OBJCOPY=${CMAKE_OBJCOPY}
        ${here}/library-object ${PERMEVO_RUST_TARGET} ${object}
    DEPENDS ${sources} ${here}/Cargo.toml ${here}/Cargo.lock ${here}/library-object
    VERBATIM)
add_custom_target(permevo_object DEPENDS ${object})

function(permevo_library name alias type)
    add_library(${name} ${type} ${object})
    add_library(permevo::${alias} ALIAS ${name})
    add_dependencies(${name} permevo_object)
    set_target_properties(${name} PROPERTIES LINKER_LANGUAGE C OUTPUT_NAME permevo)
    target_include_directories(${name} INTERFACE ${here}/capi)
endfunction()

permevo_library(permevo permevo STATIC)
if(NOT PERMEVO_RUST_TARGET MATCHES "-none")
    permevo_library(permevo_shared shared SHARED)
    target_link_options(permevo_shared PRIVATE LINKER:--gc-sections LINKER:--no-undefined)
endif()
