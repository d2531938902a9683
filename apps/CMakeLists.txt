# Everything but the command line: from settings to a running, recorded simulation.
file(GLOB job_sources CONFIGURE_DEPENDS options/*.cpp settings/*.cpp records/*.cpp jobs/*.cpp)
add_library(ferrodrop_jobs STATIC ${job_sources})
ferrodrop_own_flags(ferrodrop_jobs)
target_include_directories(ferrodrop_jobs PUBLIC .)
target_include_directories(ferrodrop_jobs SYSTEM PRIVATE ${FERRODROP_TOML_INCLUDE})
target_link_libraries(ferrodrop_jobs PUBLIC ferrodrop_objects)
# One unit, since the library's headers dominate the compile time. Two sources need no Eigen, and two
# hold the problem on each surface.
set_target_properties(ferrodrop_jobs PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
set_source_files_properties(options/toml_document.cpp options/toml_text.cpp
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)

# Those hold the paper's scheme and the carried fields, in which a run may spend its time.
set_source_files_properties(jobs/on_triangles.cpp jobs/on_smooth_surfaces.cpp PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O2>)
target_compile_options(ferrodrop_jobs PRIVATE ${ferrodrop_cold_flags})

if(with_python)
    add_subdirectory(python)
endif()

if(NOT with_driver)
    return()
endif()
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
ferrodrop_program(ferrodrop_cli ${cli_sources})
target_link_libraries(ferrodrop_cli PRIVATE CLI11::CLI11 ferrodrop_jobs)
set_target_properties(ferrodrop_cli PROPERTIES OUTPUT_NAME ferrodrop)
add_dependencies(ferrodrop_cli ferrodrop_compiled)
if(MPI_CXX_FOUND)
    target_link_libraries(ferrodrop_cli PRIVATE MPI::MPI_CXX)
    target_compile_definitions(ferrodrop_cli PRIVATE FERRODROP_MPI)
endif()

set_target_properties(ferrodrop_cli PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(cli/main.cpp cli/startup.cpp
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)
