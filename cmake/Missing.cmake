# Names what a build lacks. It comes before project(), which would stop with less to say.

# ferrodrop_lacks(LEVEL REMARK NEED...) does nothing if there is no need. packages.sh lists them.
function(ferrodrop_lacks level remark)
    if(ARGN)
        execute_process(COMMAND /bin/sh ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/packages.sh ${ARGN}
            OUTPUT_VARIABLE advice RESULT_VARIABLE failed)
        if(failed)  # as on Windows
            set(advice "ferrodrop needs ${ARGN}\n")
        endif()
        message(${level} "${advice}${remark}")
    endif()
endfunction()

function(ferrodrop_require_tools)
    set(lacking "")
    # A host project has its tools, and another generator or a toolchain file finds its own.
    if(PROJECT_NAME OR CMAKE_TOOLCHAIN_FILE OR NOT CMAKE_GENERATOR MATCHES "^(Unix Makefiles|Ninja)")
        return()
    endif()
    set(names c++ g++ clang++ CC aCC cl bcc xlC icpx icx)
    if(CMAKE_CXX_COMPILER)
        list(GET CMAKE_CXX_COMPILER 0 names)
    elseif(NOT "$ENV{CXX}" STREQUAL "")
        string(REGEX MATCH "^[^ ]*" program "$ENV{CXX}")
        # It may hold flags, or be a path with spaces.
        set(names ${program} "$ENV{CXX}")
    endif()
    find_program(ferrodrop_compiler NAMES ${names} NO_CACHE)
    if(NOT ferrodrop_compiler)
        list(APPEND lacking compiler)
    endif()
    find_program(ferrodrop_make NAMES gmake make smake NO_CACHE)
    if(CMAKE_GENERATOR STREQUAL "Unix Makefiles" AND NOT CMAKE_MAKE_PROGRAM AND NOT ferrodrop_make)
        list(APPEND lacking make)
    endif()
    ferrodrop_lacks(FATAL_ERROR "" ${lacking})
endfunction()
