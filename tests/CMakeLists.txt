find_package(doctest QUIET)
if(NOT doctest_FOUND OR NOT TARGET ferrodrop_cli)
    message(STATUS "doctest or the driver is missing, so the tests are not built")
    return()
endif()

add_library(test_main OBJECT support/main.cpp)
target_link_libraries(test_main PUBLIC doctest::doctest)

# ferrodrop_tests(NAME BATCH FOLDER_OR_PATTERN...) makes one program. The headers dominate the compile
# time, so BATCH sources are one unit, which must need less than 2 GB; 0 joins them all.
# Cases in the doctest suite "long" run only under `tests/run --long`.
function(ferrodrop_tests name batch)
    list(TRANSFORM ARGN APPEND "/*.cpp" REGEX "^[^*]+$" OUTPUT_VARIABLE patterns)
    file(GLOB sources CONFIGURE_DEPENDS ${patterns})
    if(NOT name MATCHES "spectral|axisymmetric")
        list(FILTER sources EXCLUDE REGEX "/(spectral|equilibrium|axisymmetric)_[^/]*$")
    endif()
    ferrodrop_program(test_${name} ${sources})
    set_target_properties(test_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE ${batch})
    target_compile_options(test_${name} PRIVATE ${ferrodrop_thrifty_flags})
    target_include_directories(test_${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_compile_definitions(test_${name} PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS
        FERRODROP_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
    target_link_libraries(test_${name} PRIVATE test_main)
    add_test(NAME ${name} COMMAND test_${name} --test-suite-exclude=long)
    add_test(NAME ${name}_long COMMAND test_${name} --test-suite=long CONFIGURATIONS Long)
endfunction()

ferrodrop_tests(summation 0 kernel summation operators)
ferrodrop_tests(solver 4 linear mesh field physics maintenance integrator simulation analysis)
# A unit that joined it to others would need over 2 GB.
set_source_files_properties(physics/wetting.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# The longest test starts first.
set_tests_properties(solver PROPERTIES COST 100)
ferrodrop_tests(emulsion 0 emulsion)
ferrodrop_tests(theory 0 theory)
ferrodrop_tests(io 0 io)
# It replays the fuzzer's cases, among them the driver's settings files.
target_link_libraries(test_io PRIVATE ferrodrop_jobs)
include(io/OtherPrograms.cmake)
ferrodrop_tests(spectral 5 */spectral_*.cpp */equilibrium_*.cpp)
ferrodrop_tests(axisymmetric 4 */axisymmetric_*.cpp)

# The driver is tested as users meet it, through real processes.
file(GLOB scripts CONFIGURE_DEPENDS driver/test_*.py driver/long_*.py)
foreach(script ${scripts})
    cmake_path(GET script STEM name)
    string(REPLACE test_ driver_ name ${name})
    set(only "")
    if(name MATCHES "^long_")
        set(only CONFIGURATIONS Long)
    endif()
    add_test(NAME ${name} COMMAND ${FERRODROP_READERS_PYTHON} -B ${script} ${only})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT FERRODROP=$<TARGET_FILE:ferrodrop_cli>
        TIMEOUT 14400)
endforeach()

if(TARGET ferrodrop_python)
    add_dependencies(tested_programs ferrodrop_python)
    add_test(NAME python COMMAND ${Python_EXECUTABLE} -B -m unittest discover
        ${CMAKE_CURRENT_SOURCE_DIR}/python)
    set_tests_properties(python PROPERTIES ENVIRONMENT
        "FERRODROP=$<TARGET_FILE:ferrodrop_cli>;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
    add_test(NAME missing_packages COMMAND ${Python_EXECUTABLE} -B
        ${CMAKE_CURRENT_SOURCE_DIR}/python/missing_packages.py)
    add_test(NAME python_install CONFIGURATIONS Long
        COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/python/install ${Python_EXECUTABLE})
endif()

get_target_property(eigen_folders Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
add_test(NAME consumers COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consumer/run ${eigen_folders})
add_test(NAME compiled_consumers COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consumer/compiled ${PROJECT_BINARY_DIR}
    ${CMAKE_CXX_COMPILER} "${CMAKE_CXX_FLAGS}")

add_subdirectory(release)

if(MPI_CXX_FOUND)
    include(mpi/Ranks.cmake)
endif()
