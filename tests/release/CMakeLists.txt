# The pins include every header. `.ci/static` also reads them without the compiled library.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include
    ${PROJECT_SOURCE_DIR}/include/*.hpp)
# The paths of the released headers with public names are pinned: add to them, and remove none.
file(STRINGS paths.txt released)
list(APPEND headers ${released})
list(REMOVE_DUPLICATES headers)
list(FILTER headers EXCLUDE REGEX "distributed_sum|mpi_team|benchmark")
list(TRANSFORM headers REPLACE "(.+)" "#include <\\1>")
list(JOIN headers "\n" everything)
configure_file(everything.hpp.in everything.hpp @ONLY)

ferrodrop_program(test_release interface.cpp interface_0_2.cpp interface_0_3.cpp manual.cpp)
set_target_properties(test_release PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 3)
target_include_directories(test_release PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(test_release PRIVATE ${ferrodrop_cold_flags})
target_link_libraries(test_release PRIVATE test_main)
add_test(NAME release COMMAND test_release)

add_test(NAME mistakes COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/mistakes
    ${CMAKE_CXX_COMPILER} -isystem ${eigen_folders})
add_test(NAME headers_alone CONFIGURATIONS Long COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/headers_alone
    ${CMAKE_CXX_COMPILER} -isystem ${eigen_folders})
