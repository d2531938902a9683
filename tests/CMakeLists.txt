find_package(doctest REQUIRED)

add_library(test_main OBJECT support/main.cpp)
target_link_libraries(test_main PUBLIC doctest::doctest)

# One program for several folders or patterns, as one unit: the headers dominate the compile time.
# Cases in the doctest suite "long" run only under `tests/run --long`.
function(ferrodrop_tests name)
    list(TRANSFORM ARGN APPEND "/*.cpp" REGEX "^[^*]+$" OUTPUT_VARIABLE patterns)
    file(GLOB sources CONFIGURE_DEPENDS ${patterns})
    ferrodrop_program(test_${name} ${sources})
    set_target_properties(test_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    target_include_directories(test_${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_compile_definitions(test_${name} PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS
        FERRODROP_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
    target_link_libraries(test_${name} PRIVATE test_main)
    add_test(NAME ${name} COMMAND test_${name} --test-suite-exclude=long)
    add_test(NAME ${name}_long COMMAND test_${name} --test-suite=long CONFIGURATIONS Long)
endfunction()

ferrodrop_tests(summation kernel summation)
ferrodrop_tests(theory theory)
ferrodrop_tests(io io)
include(io/OtherPrograms.cmake)
ferrodrop_tests(spectral */spectral_*.cpp */equilibrium_*.cpp)
