# ferrodrop._core. With links to the package's files, build/python can go on PYTHONPATH.
Python_add_library(ferrodrop_python MODULE WITH_SOABI module.cpp)
set_target_properties(ferrodrop_python PROPERTIES EXCLUDE_FROM_ALL ON OUTPUT_NAME _core
    CXX_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python/ferrodrop)
ferrodrop_own_flags(ferrodrop_python)
target_link_libraries(ferrodrop_python PRIVATE pybind11::headers ferrodrop_objects ferrodrop_jobs)

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python/ferrodrop)
file(GLOB parts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ferrodrop/*.py* ferrodrop/plotting)
foreach(part ${parts})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${part} ${PROJECT_BINARY_DIR}/python/${part} SYMBOLIC)
endforeach()

# The package holds the command too, which runs the cases of a sweep.
if(with_driver)
    add_dependencies(ferrodrop_python ferrodrop_cli)
    file(CREATE_LINK ${PROJECT_BINARY_DIR}/bin/ferrodrop ${PROJECT_BINARY_DIR}/python/ferrodrop/ferrodrop SYMBOLIC)
endif()
