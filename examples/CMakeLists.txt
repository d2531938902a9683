add_subdirectory(paper)

find_package(CLI11 QUIET)
# Its headers alone, since a distribution's library suits only one standard library.
find_path(FERRODROP_TOML_INCLUDE toml++/toml.h)
if(NOT CLI11_FOUND OR NOT FERRODROP_TOML_INCLUDE)
    message(WARNING "CLI11 or toml++ is missing, so the driver and the examples are not built")
    return()
endif()

add_library(ferrodrop_toml OBJECT driver/toml_document.cpp driver/toml_text.cpp)
target_include_directories(ferrodrop_toml SYSTEM PRIVATE ${FERRODROP_TOML_INCLUDE})
target_compile_options(ferrodrop_toml PRIVATE -O0)
target_link_libraries(ferrodrop_toml PRIVATE ferrodrop::ferrodrop)

file(GLOB driver_sources CONFIGURE_DEPENDS driver/*.cpp)
list(FILTER driver_sources EXCLUDE REGEX /toml_)
ferrodrop_program(ferrodrop_cli ${driver_sources})
target_link_libraries(ferrodrop_cli PRIVATE CLI11::CLI11 ferrodrop_toml)
# One unit, since the library's headers dominate the compile time. These two need none of them.
set_target_properties(ferrodrop_cli PROPERTIES
    OUTPUT_NAME ferrodrop UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(driver/main.cpp driver/startup.cpp PROPERTIES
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
