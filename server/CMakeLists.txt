add_part(sculpt PUBLIC burin_geometry burin_protocol PRIVATE burin_examples burin_formats)
add_part(store PUBLIC burin_sculpt PRIVATE burin_formats PkgConfig::zstd SQLite::SQLite3 spdlog::spdlog)
add_part(exchange PUBLIC burin_store PRIVATE burin_examples burin_formats Boost::headers)
add_part(stream PUBLIC burin_store burin_tracer PRIVATE burin_formats PkgConfig::prometheus spdlog::spdlog)
add_part(jobs PUBLIC burin_store PRIVATE burin_formats PkgConfig::libarchive spdlog::spdlog)
add_part(api PUBLIC burin_exchange burin_jobs burin_stream PRIVATE burin_examples burin_formats Boost::headers OpenSSL::Crypto spdlog::spdlog)
add_part(net PUBLIC burin_api PRIVATE Boost::headers OpenSSL::SSL spdlog::spdlog)

file(GLOB_RECURSE web_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/web/*)
add_custom_command(
  OUTPUT web_files.cpp
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/web -DOUTPUT=web_files.cpp
          -DVERSION=${PROJECT_VERSION} -P ${PROJECT_SOURCE_DIR}/cmake/embed_web.cmake
  DEPENDS ${web_files} ${PROJECT_SOURCE_DIR}/cmake/embed_web.cmake)
target_sources(burin_api PRIVATE web_files.cpp)

add_part(cli PRIVATE burin_examples burin_formats burin_net CLI11::CLI11 PkgConfig::libcurl spdlog::spdlog)
add_executable(burin main.cpp)
target_link_libraries(burin PRIVATE burin_base burin_cli)
