# Builds libpermevo.a, which defines only permevo_*, and on a desktop a shared library too. It needs cargo.
# After add_subdirectory, or an install and find_package, link permevo::permevo or permevo::shared.
cmake_minimum_required(VERSION 3.20)
file(STRINGS Cargo.toml version REGEX "^version")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(permevo VERSION ${version} DESCRIPTION "Route planning and search over permutations, with no allocation" LANGUAGES C)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
include(cmake/rust-target.cmake)

set(here ${CMAKE_CURRENT_SOURCE_DIR})
set(object ${CMAKE_CURRENT_BINARY_DIR}/permevo.o)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${here}/capi/src/*.rs ${here}/../src/*.rs)
add_custom_command(
    OUTPUT ${object}
    COMMAND ${CMAKE_COMMAND} -DRUST_TARGET=$<TARGET_PROPERTY:permevo,RUST_TARGET> -DOBJECT=${object}
        -DCARGO_DIR=${CMAKE_CURRENT_BINARY_DIR}/cargo -DAR=${CMAKE_AR} -DOBJCOPY=${CMAKE_OBJCOPY} -P ${here}/cmake/library-object.cmake
    DEPENDS ${sources} ${here}/Cargo.toml ${here}/Cargo.lock ${here}/cmake/library-object.cmake
    VERBATIM)
add_custom_target(permevo_object DEPENDS ${object})

function(permevo_library name alias type)
    add_library(${name} ${type} ${object})
    add_library(permevo::${alias} ALIAS ${name})
    add_dependencies(${name} permevo_object)
    set_target_properties(${name} PROPERTIES LINKER_LANGUAGE C OUTPUT_NAME permevo EXPORT_NAME ${alias} LINK_LIBRARIES "" INTERFACE_LINK_LIBRARIES "")
    target_include_directories(${name} INTERFACE $<BUILD_INTERFACE:${here}/capi> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    install(TARGETS ${name} EXPORT permevo)
endfunction()

permevo_library(permevo permevo STATIC)
get_property(can_share GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS)
if(can_share AND NOT PERMEVO_RUST_TARGET MATCHES "-none")
    permevo_library(permevo_shared shared SHARED)
    target_link_options(permevo_shared PRIVATE LINKER:--gc-sections LINKER:--no-undefined $<TARGET_PROPERTY:permevo,WORD_SIZE_OPTION>)
endif()

function(permevo_choose_target)
    set(host "")
    if(NOT CMAKE_CROSSCOMPILING)
        execute_process(COMMAND rustc --print host-tuple OUTPUT_VARIABLE host OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
    endif()
    get_target_property(folder permevo BINARY_DIR)
    permevo_rust_target("${folder}" "${host}" target)
    # The preprocessor cannot tell musl from glibc.
    if(host MATCHES "-musl$" AND NOT PERMEVO_RUST_TARGET)
        string(REPLACE -gnu -musl target ${target})
    endif()
    set_target_properties(permevo PROPERTIES RUST_TARGET ${target})
    if(target MATCHES "^i686")
        set_target_properties(permevo PROPERTIES WORD_SIZE_OPTION -m32)
    endif()
endfunction()
cmake_language(DEFER DIRECTORY ${CMAKE_SOURCE_DIR} CALL permevo_choose_target)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/permevo)
file(RELATIVE_PATH up_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
configure_file(cmake/permevo.pc.in permevo.pc @ONLY)
write_basic_package_version_file(permevoConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES capi/permevo.h TYPE INCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/permevo.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/permevoConfigVersion.cmake DESTINATION ${package})
install(EXPORT permevo NAMESPACE permevo:: FILE permevoConfig.cmake DESTINATION ${package})
