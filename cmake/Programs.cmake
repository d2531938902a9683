# How the project's own programs are built. None of this reaches a consumer.
include(CheckCXXCompilerFlag)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# -O3 compiles more slowly and runs no faster: the hot loops are vectorised explicitly.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
check_cxx_compiler_flag(-march=native FERRODROP_HAS_MARCH_NATIVE)

if(FERRODROP_MPI AND (FERRODROP_APPS OR FERRODROP_EXAMPLES OR FERRODROP_TESTS OR FERRODROP_BENCHMARKS))
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI QUIET COMPONENTS CXX)
else()
    set(MPI_CXX_FOUND OFF)
endif()

if(PROJECT_IS_TOP_LEVEL)
    add_custom_target(tested_programs)
endif()

function(ferrodrop_own_flags target)
    if(FERRODROP_WERROR)
        target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Werror)
    endif()
    if(FERRODROP_NATIVE AND FERRODROP_HAS_MARCH_NATIVE)
        target_compile_options(${target} PRIVATE -march=native)
    endif()
endfunction()

# GCC would let its memory double before it collects any, and no unit may need 2 GB.
set(ferrodrop_thrifty_flags $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-expand=30>)
# For sources whose code takes little of a run's time. A debug build stays as it is.
set(ferrodrop_cold_flags $<$<NOT:$<CONFIG:Debug>>:-O1> ${ferrodrop_thrifty_flags})
function(ferrodrop_optimise_less)
    set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS "${ferrodrop_cold_flags}")
endfunction()

# ferrodrop_program(NAME SOURCE...) adds an executable that uses the compiled library.
function(ferrodrop_program name)
    add_executable(${name} ${ARGN})
    ferrodrop_own_flags(${name})
    if(PROJECT_IS_TOP_LEVEL AND NOT name MATCHES "^bench_")
        add_dependencies(tested_programs ${name})
    endif()
    target_link_libraries(${name} PRIVATE ferrodrop_objects)
endfunction()
