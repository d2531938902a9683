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

if(FERRODROP_MPI)
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI QUIET COMPONENTS CXX)
else()
    set(MPI_CXX_FOUND OFF)
endif()

add_custom_target(tested_programs)

# ferrodrop_program(NAME SOURCE...) adds an executable that uses the library.
function(ferrodrop_program name)
    add_executable(${name} ${ARGN})
    if(NOT name MATCHES "^bench_")
        add_dependencies(tested_programs ${name})
    endif()
    target_link_libraries(${name} PRIVATE ferrodrop::ferrodrop)
    target_compile_options(${name} PRIVATE -Wall -Wextra -Wpedantic -Wshadow
        $<$<BOOL:${FERRODROP_WERROR}>:-Werror>)
    if(FERRODROP_NATIVE AND FERRODROP_HAS_MARCH_NATIVE)
        target_compile_options(${name} PRIVATE -march=native)
    endif()
endfunction()
