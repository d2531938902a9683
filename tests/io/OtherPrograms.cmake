# Tests of io that need other programs. CTest lists them as disabled where those are missing.

# Debian's packages belong to the system's Python, which may not be the first on the path.
find_program(FERRODROP_READERS_PYTHON python3 HINTS /usr/bin)
execute_process(COMMAND ${FERRODROP_READERS_PYTHON} -c "import meshio, vtkmodules"
    RESULT_VARIABLE readers_missing OUTPUT_QUIET ERROR_QUIET)
add_test(NAME io_other_readers COMMAND ${FERRODROP_READERS_PYTHON}
    ${CMAKE_CURRENT_LIST_DIR}/other_readers.py $<TARGET_FILE:test_io>)
if(NOT readers_missing EQUAL 0)
    set_tests_properties(io_other_readers PROPERTIES DISABLED ON)
endif()

# A German locale is compiled into the build folder, so that none need be installed.
add_test(NAME io_make_locale
    COMMAND localedef -i de_DE -f ISO-8859-1 ${CMAKE_CURRENT_BINARY_DIR}/comma_locale)
add_test(NAME io_decimal_comma COMMAND test_io "--test-case=*decimal comma*")
set_tests_properties(io_make_locale PROPERTIES FIXTURES_SETUP comma_locale)
set_tests_properties(io_decimal_comma PROPERTIES FIXTURES_REQUIRED comma_locale
    ENVIRONMENT "LOCPATH=${CMAKE_CURRENT_BINARY_DIR};FERRODROP_TEST_LOCALE=comma_locale")
if(NOT EXISTS /usr/share/i18n/locales/de_DE)
    set_tests_properties(io_make_locale io_decimal_comma PROPERTIES DISABLED ON)
endif()
