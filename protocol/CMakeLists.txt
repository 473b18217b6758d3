file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(burin_protocol STATIC ${sources})
target_link_libraries(burin_protocol PUBLIC burin_base)
