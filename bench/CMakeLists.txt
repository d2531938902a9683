find_package(benchmark REQUIRED)

ferrodrop_program(bench_reading reading.cpp)
target_link_libraries(bench_reading PRIVATE benchmark::benchmark)

ferrodrop_program(bench_kernels kernels.cpp)
target_link_libraries(bench_kernels PRIVATE benchmark::benchmark)
