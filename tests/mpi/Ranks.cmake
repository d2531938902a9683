# Tests on 2 and 3 local ranks. Open MPI is let run as root and on few cores, and is kept to shared
# memory and loopback.
set(local_ranks OMP_NUM_THREADS=1 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
    OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_oob_tcp_if_include=lo)

ferrodrop_program(test_mpi mpi/distributed_sum.cpp mpi/spread_drops.cpp mpi/shared_drops.cpp)
set_target_properties(test_mpi PROPERTIES UNITY_BUILD ON)
target_include_directories(test_mpi PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_mpi PRIVATE test_main MPI::MPI_CXX)
foreach(ranks 2 3)
    add_test(NAME mpi_sums_${ranks} COMMAND ${MPIEXEC_EXECUTABLE} -n ${ranks} $<TARGET_FILE:test_mpi>)
    set_tests_properties(mpi_sums_${ranks} PROPERTIES ENVIRONMENT "${local_ranks}" TIMEOUT 300)
endforeach()
set_property(TEST driver_sweep driver_cluster driver_emulsion driver_farm APPEND PROPERTY
    ENVIRONMENT ${local_ranks} FERRODROP_MPIEXEC=${MPIEXEC_EXECUTABLE})

if(FERRODROP_EXAMPLES)
    add_test(NAME mpi_drop COMMAND ${FERRODROP_READERS_PYTHON} -B
        ${CMAKE_CURRENT_LIST_DIR}/same_drop.py $<TARGET_FILE:distributed_drop> ${MPIEXEC_EXECUTABLE})
    add_test(NAME example_spread_drops COMMAND ${MPIEXEC_EXECUTABLE} -n 2 $<TARGET_FILE:spread_drops>)
    set_tests_properties(mpi_drop example_spread_drops PROPERTIES ENVIRONMENT "${local_ranks}")
endif()
