add_subdirectory(paper)

ferrodrop_program(first_drop first_drop.cpp)
ferrodrop_program(own_parts own_parts.cpp)
ferrodrop_program(own_field own_field.cpp)

if(MPI_CXX_FOUND)
    ferrodrop_program(distributed_drop distributed_drop.cpp)
    target_link_libraries(distributed_drop PRIVATE MPI::MPI_CXX)
endif()
