file(GLOB sources CONFIGURE_DEPENDS *.cpp)
ferrodrop_joined_examples(paper_examples ${sources})
foreach(source ${sources})
    cmake_path(GET source STEM name)
    add_test(NAME paper_${name}
        COMMAND paper_examples ${name} --out ${CMAKE_CURRENT_BINARY_DIR}/results/${name})
    set_tests_properties(paper_${name} PROPERTIES FIXTURES_SETUP paper_results)
endforeach()

file(GLOB names RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(TRANSFORM names REPLACE "(.*)\\.cpp" "${CMAKE_CURRENT_BINARY_DIR}/results/\\1")
add_test(NAME paper_figures COMMAND ${PROJECT_SOURCE_DIR}/examples/plot_paper.py ${names})
set_tests_properties(paper_figures PROPERTIES
    FIXTURES_REQUIRED paper_results ENVIRONMENT PYTHONDONTWRITEBYTECODE=1)
