# A project that uses ferrodrop as a stranger's would. The script beside it builds it elsewhere.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

if(OWN_EIGEN)
    add_library(eigen INTERFACE)
    target_include_directories(eigen SYSTEM INTERFACE ${OWN_EIGEN})
    add_library(Eigen3::Eigen ALIAS eigen)
    set(CMAKE_DISABLE_FIND_PACKAGE_Eigen3 ON)
endif()

if(REPOSITORY)
    include(FetchContent)
    FetchContent_Declare(ferrodrop GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
    FetchContent_MakeAvailable(ferrodrop)
else()
    find_package(ferrodrop 0.1 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE ferrodrop::ferrodrop)
target_compile_options(consumer PRIVATE -Wall -Wextra -Wpedantic -Werror)
