add_subdirectory(paper)

find_package(CLI11 QUIET)
if(NOT CLI11_FOUND)
    message(STATUS "CLI11 is missing, so the driver and the examples are not built")
    return()
endif()

file(GLOB driver_sources CONFIGURE_DEPENDS driver/*.cpp)
ferrodrop_program(ferrodrop_cli ${driver_sources})
target_link_libraries(ferrodrop_cli PRIVATE CLI11::CLI11)
# One unit, since the library's headers dominate the compile time. main.cpp needs none of them.
set_target_properties(ferrodrop_cli PROPERTIES
    OUTPUT_NAME ferrodrop UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(driver/main.cpp PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)

foreach(example first_drop own_parts)
    ferrodrop_program(${example} ${example}.cpp)
endforeach()

if(MPI_CXX_FOUND)
    target_link_libraries(ferrodrop_cli PRIVATE MPI::MPI_CXX)
    target_compile_definitions(ferrodrop_cli PRIVATE FERRODROP_MPI)
    ferrodrop_program(distributed_drop distributed_drop.cpp)
    target_link_libraries(distributed_drop PRIVATE MPI::MPI_CXX)
endif()
