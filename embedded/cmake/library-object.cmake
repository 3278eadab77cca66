# Usage: cmake -DRUST_TARGET=… -DOBJECT=… -DCARGO_DIR=… -DAR=… -DOBJCOPY=… -P library-object.cmake
# Builds the C API as one ELF object that defines only permevo_*. Rust's own archive also holds a
# libm and the compiler's routines, which would replace the application's.
cmake_minimum_required(VERSION 3.20)
cmake_path(GET CMAKE_CURRENT_LIST_DIR PARENT_PATH workspace)

execute_process(COMMAND rustc --print sysroot OUTPUT_VARIABLE sysroot OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
if(EXISTS "${sysroot}/lib/rustlib/${RUST_TARGET}")
    set(build cargo build --target ${RUST_TARGET})
elseif(CMAKE_HOST_SYSTEM_NAME STREQUAL Linux)
    set(build "${workspace}/cross-cargo" ${RUST_TARGET} build)
else()
    message(FATAL_ERROR "run 'rustup target add ${RUST_TARGET}'")
endif()
execute_process(
    COMMAND ${build} --quiet --locked --release -p permevo-c --target-dir "${CARGO_DIR}"
    WORKING_DIRECTORY "${workspace}" COMMAND_ERROR_IS_FATAL ANY)

# Link-time optimisation has put all of the library, and what it uses of `core`, in one member.
set(folder "${CARGO_DIR}/${RUST_TARGET}/release")
execute_process(COMMAND "${AR}" t "${folder}/libpermevo_c.a" OUTPUT_VARIABLE members COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCH "permevo_c[^\r\n]*" member "${members}")
execute_process(COMMAND "${AR}" x libpermevo_c.a ${member} WORKING_DIRECTORY "${folder}" COMMAND_ERROR_IS_FATAL ANY)

# Nothing unwinds, so the tables for it go, and with them the only mention of Rust's runtime.
set(sections .llvmbc .llvmcmd .eh_frame .ARM.exidx* .ARM.extab* *rust_eh_personality)
# Older linkers refuse the names of RISC-V's newer subsets. The ABI is in the object's header too.
list(APPEND sections .riscv.attributes)
# A bare C library has no such note, and the linker warns of a mixture.
if(RUST_TARGET MATCHES "-none")
    list(APPEND sections .note.GNU-stack)
endif()
list(TRANSFORM sections PREPEND --remove-section=)
execute_process(
    COMMAND "${OBJCOPY}" --wildcard --keep-global-symbol=permevo_* --strip-debug ${sections} "${folder}/${member}" "${OBJECT}"
    COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND "${OBJCOPY}" --strip-unneeded "${OBJECT}" COMMAND_ERROR_IS_FATAL ANY)
