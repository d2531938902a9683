cmake_minimum_required(VERSION 3.21)
project(ferrodrop VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Magnetic fluid droplets in Stokes flow by the boundary element method")

option(FERRODROP_OPENMP "Use OpenMP threads where the compiler has them" ON)
option(FERRODROP_INSTALL "Provide install rules" ${PROJECT_IS_TOP_LEVEL})
option(FERRODROP_EXAMPLES "Build the driver and the examples" ${PROJECT_IS_TOP_LEVEL})
option(FERRODROP_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(FERRODROP_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(FERRODROP_NATIVE "Build the project's own programs for this processor" ON)
option(FERRODROP_WERROR "Treat warnings in the project's own programs as errors" OFF)

include(GNUInstallDirs)

add_library(ferrodrop INTERFACE)
add_library(ferrodrop::ferrodrop ALIAS ferrodrop)
target_compile_features(ferrodrop INTERFACE cxx_std_20)
target_include_directories(ferrodrop INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# A host project may have brought its own copies.
if(NOT TARGET Eigen3::Eigen)
    find_package(Eigen3 REQUIRED NO_MODULE)
endif()
if(NOT TARGET Boost::headers)
    find_package(Boost 1.74 REQUIRED CONFIG)
endif()
target_link_libraries(ferrodrop INTERFACE Eigen3::Eigen Boost::headers)

if(FERRODROP_OPENMP)
    find_package(OpenMP COMPONENTS CXX)
    if(OpenMP_CXX_FOUND)
        target_link_libraries(ferrodrop INTERFACE $<BUILD_INTERFACE:OpenMP::OpenMP_CXX>)
    endif()
endif()

if(FERRODROP_INSTALL)
    include(cmake/Install.cmake)
endif()
if(FERRODROP_EXAMPLES OR FERRODROP_TESTS OR FERRODROP_BENCHMARKS)
    include(cmake/Programs.cmake)
endif()
if(FERRODROP_EXAMPLES)
    add_subdirectory(examples)
endif()
if(FERRODROP_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
if(FERRODROP_BENCHMARKS)
    add_subdirectory(bench)
endif()
