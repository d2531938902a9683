# ferrodrop::compiled. Its objects also go into the project's own programs, which then need no
# other file to run.
# Eigen's alignment is fixed, since its allocator would otherwise follow each unit's -march.
set(definitions FERRODROP_COMPILED EIGEN_MAX_ALIGN_BYTES=64 EIGEN_MAX_STATIC_ALIGN_BYTES=64)

# A program's kernels are called on the library's packs, so it gets their width and instructions.
function(ferrodrop_find_registers)
    include(CheckCXXSymbolExists)
    set(CMAKE_REQUIRED_QUIET ON)
    if(FERRODROP_NATIVE AND FERRODROP_HAS_MARCH_NATIVE)
        set(CMAKE_REQUIRED_FLAGS -march=native)
    endif()
    foreach(instructions AVX512F AVX)
        unset(FERRODROP_USES_${instructions} CACHE)
        check_cxx_symbol_exists(__${instructions}__ cstddef FERRODROP_USES_${instructions})
    endforeach()
endfunction()
ferrodrop_find_registers()
if(FERRODROP_USES_AVX512F)
    list(APPEND definitions FERRODROP_REGISTER_BYTES=64)
    set(instructions -mavx512f -mfma)
elseif(FERRODROP_USES_AVX)
    list(APPEND definitions FERRODROP_REGISTER_BYTES=32)
    set(instructions -mavx)
else()
    list(APPEND definitions FERRODROP_REGISTER_BYTES=16)
    set(instructions "")
endif()

# Of the copies of an inline function, the linker keeps the first. So the units that a run spends its
# time in come first, and the others can be optimised less.
set(cold dense.cpp files.cpp)
add_library(ferrodrop_objects OBJECT EXCLUDE_FROM_ALL
    triangles.cpp rings.cpp spectral.cpp geometry.cpp loop.cpp emulsion.cpp ${cold})
ferrodrop_optimise_less(${cold})
ferrodrop_own_flags(ferrodrop_objects)
target_link_libraries(ferrodrop_objects PUBLIC ferrodrop::ferrodrop)
target_compile_definitions(ferrodrop_objects PUBLIC ${definitions})
set_target_properties(ferrodrop_objects PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN OFF)
if(NOT PROJECT_IS_TOP_LEVEL)
    # The host's build type is for the host's code.
    target_compile_options(ferrodrop_objects PRIVATE -O2 -DNDEBUG)
endif()

# A static library would get a program's unoptimised copies of inline functions in place of its own.
# So it is shared, hides them, and binds to its own those that the standard library does not hide.
add_library(ferrodrop_compiled SHARED $<TARGET_OBJECTS:ferrodrop_objects>)
add_library(ferrodrop::compiled ALIAS ferrodrop_compiled)
target_link_libraries(ferrodrop_compiled PUBLIC ferrodrop::ferrodrop)
target_compile_definitions(ferrodrop_compiled INTERFACE ${definitions})
target_compile_options(ferrodrop_compiled INTERFACE ${instructions})
if(NOT APPLE)
    target_link_options(ferrodrop_compiled PRIVATE LINKER:-Bsymbolic-functions)
endif()
# Headers and library share their layouts, so each version has a name of its own.
set_target_properties(ferrodrop_compiled PROPERTIES EXPORT_NAME compiled OUTPUT_NAME ferrodrop
    VERSION ${PROJECT_VERSION} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
if(NOT FERRODROP_APPS)
    set_target_properties(ferrodrop_compiled PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
