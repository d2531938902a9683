find_package(benchmark QUIET)
if(NOT benchmark_FOUND)
    message(STATUS "Google Benchmark is missing, so the benchmarks are not built")
    return()
endif()

include_directories(${PROJECT_SOURCE_DIR}/apps)

ferrodrop_program(bench_reading reading.cpp)
target_link_libraries(bench_reading PRIVATE benchmark::benchmark)

ferrodrop_program(bench_kernels kernels.cpp)
target_link_libraries(bench_kernels PRIVATE benchmark::benchmark)

foreach(name accuracy spectral)
    ferrodrop_program(bench_${name} ${name}.cpp)
    target_include_directories(bench_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_link_libraries(bench_${name} PRIVATE benchmark::benchmark)
endforeach()

foreach(name cells layers steps runs saturation upkeep walls)
    ferrodrop_program(bench_${name} ${name}.cpp)
    target_include_directories(bench_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_link_libraries(bench_${name} PRIVATE benchmark::benchmark_main)
endforeach()
target_link_options(bench_upkeep PRIVATE LINKER:--wrap=malloc,--wrap=_Znwm)

if(MPI_CXX_FOUND)
    foreach(name crowd distributed)
        ferrodrop_program(bench_${name} ${name}.cpp)
        target_link_libraries(bench_${name} PRIVATE MPI::MPI_CXX)
    endforeach()
endif()
