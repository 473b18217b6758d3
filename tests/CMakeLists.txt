find_package(GTest REQUIRED)
find_package(ZLIB REQUIRED)
find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp renderer/*.cpp server/*.cpp fuzz/targets.cpp)
add_executable(burin_tests ${sources})
target_link_libraries(burin_tests PRIVATE burin_selftest burin_support GTest::gmock ${RAPIDCHECK_LIBRARY}
                                          spdlog::spdlog ZLIB::ZLIB OpenEXR::OpenEXR PNG::PNG
                                          PkgConfig::assimp PkgConfig::libarchive burin_textures SQLite::SQLite3 TIFF::TIFF)
target_compile_definitions(burin_tests PRIVATE BURIN_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
# The tests spend their time in the product and in Embree, so theirs is better spent compiling.
target_compile_options(burin_tests PRIVATE -Og)
# A unity build makes one unit of each folder.
set_target_properties(burin_tests PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(folder renderer server)
  file(GLOB group ${folder}/*.cpp)
  set_source_files_properties(${group} PROPERTIES UNITY_GROUP ${folder})
endforeach()

pkg_check_modules(spirv_cross REQUIRED IMPORTED_TARGET spirv-cross-c-shared)
add_executable(burin_shader_stats shader_stats/main.cpp)
target_link_libraries(burin_shader_stats PRIVATE burin_shaders burin_tracer PkgConfig::spirv_cross Vulkan::Vulkan)

# For CTest: each C++ test by itself, and each suite of Node's. BothTraversals needs a device with ray
# query, which `tests/run hardware` fetches.
include(GoogleTest)
gtest_discover_tests(burin_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                     TEST_FILTER "-BothTraversals.*" WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                     PROPERTIES LABELS unit)
foreach(suite web api browser)
  add_test(NAME ${suite} COMMAND npm run --silent test:${suite} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${suite} PROPERTIES LABELS ${suite} ENVIRONMENT BURIN=$<TARGET_FILE:burin>)
endforeach()
