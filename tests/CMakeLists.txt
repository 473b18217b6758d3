find_package(GTest REQUIRED)
find_package(ZLIB REQUIRED)
find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp renderer/*.cpp server/*.cpp)
add_executable(burin_tests ${sources})
target_link_libraries(burin_tests PRIVATE burin_support GTest::gmock ${RAPIDCHECK_LIBRARY}
                                          spdlog::spdlog ZLIB::ZLIB)
# The tests spend their time in the product and in Embree, so theirs is better spent compiling.
target_compile_options(burin_tests PRIVATE -O1)
