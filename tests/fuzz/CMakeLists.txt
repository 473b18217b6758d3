# The tests compile libFuzzer's entry too, so that it is checked like the rest.
add_library(burin_fuzz_entry OBJECT main.cpp)
target_link_libraries(burin_fuzz_entry PUBLIC burin_examples burin_formats burin_store)
if(BURIN_FUZZ)
  add_executable(burin_fuzz targets.cpp ../support/files.cpp)
  target_compile_definitions(burin_fuzz PRIVATE BURIN_SOURCE="${PROJECT_SOURCE_DIR}")
  target_link_libraries(burin_fuzz PRIVATE burin_fuzz_entry -fsanitize=fuzzer)
endif()
