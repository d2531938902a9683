# Each example is a program of its own. To compile the library only once, one generated unit holds
# all their headers and then each example in a namespace, and runs the one that is named.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
foreach(source ${sources})
    cmake_path(GET source STEM name)
    file(STRINGS ${source} lines REGEX "^#include")
    list(APPEND includes ${lines})
    string(APPEND bodies "namespace ${name}_example {\n#include \"${source}\"\n}\n")
    string(APPEND entries "        {\"${name}\", ${name}_example::main},\n")
    add_test(NAME paper_${name}
        COMMAND paper_examples ${name} --out ${CMAKE_CURRENT_BINARY_DIR}/results/${name})
    set_tests_properties(paper_${name} PROPERTIES FIXTURES_SETUP paper_results)
endforeach()
list(REMOVE_DUPLICATES includes)
list(JOIN includes "\n" includes)
configure_file(all.cpp.in all.cpp @ONLY)

ferrodrop_program(paper_examples ${CMAKE_CURRENT_BINARY_DIR}/all.cpp)
target_include_directories(paper_examples PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})

file(GLOB names RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(TRANSFORM names REPLACE "(.*)\\.cpp" "${CMAKE_CURRENT_BINARY_DIR}/results/\\1")
add_test(NAME paper_figures COMMAND ${PROJECT_SOURCE_DIR}/examples/plot_paper.py ${names})
set_tests_properties(paper_figures PROPERTIES
    FIXTURES_REQUIRED paper_results ENVIRONMENT PYTHONDONTWRITEBYTECODE=1)
