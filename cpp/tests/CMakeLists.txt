add_executable(test_closures test_closures.cpp)
target_link_libraries(test_closures PRIVATE dropflow::dropflow)
add_test(NAME closures COMMAND test_closures)

add_executable(test_loops test_loops.cpp)
target_link_libraries(test_loops PRIVATE dropflow_loops)
add_test(NAME loops COMMAND test_loops)
