file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(burin_bench ${sources})
target_link_libraries(burin_bench PRIVATE burin_support)
