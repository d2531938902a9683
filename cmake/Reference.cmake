# The target `reference` writes the Doxygen pages of the public names to html/ in the build folder.
find_package(Doxygen QUIET)
if(DOXYGEN_FOUND)
    set(DOXYGEN_EXTRACT_ALL YES)
    set(DOXYGEN_EXCLUDE_SYMBOLS "ferrodrop::detail" "ferrodrop::*::detail")
    set(DOXYGEN_STRIP_FROM_PATH ${PROJECT_SOURCE_DIR}/include)
    set(DOXYGEN_STRIP_FROM_INC_PATH ${PROJECT_SOURCE_DIR}/include)
    set(DOXYGEN_HAVE_DOT NO)
    set(DOXYGEN_QUIET YES)
    # A header's opening comment describes the file, and not the namespace that follows it.
    set(DOXYGEN_INPUT_FILTER "sed -e '1s|^///|/// @file\\n///|'")
    doxygen_add_docs(reference ${PROJECT_SOURCE_DIR}/include)
endif()
