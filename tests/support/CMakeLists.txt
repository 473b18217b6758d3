# What the tests and the benchmark share.
find_package(embree REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(burin_support STATIC ${sources})
target_compile_definitions(burin_support PRIVATE BURIN_PROGRAM="$<TARGET_FILE:burin>"
                                                 BURIN_SOURCE="${PROJECT_SOURCE_DIR}")
target_link_libraries(burin_support PUBLIC burin_examples burin_formats burin_net
                      PRIVATE Boost::headers embree)
add_dependencies(burin_support burin)
