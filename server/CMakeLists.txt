file(GLOB fill CONFIGURE_DEPENDS sculpt/fill/*.cpp)
add_library(burin_fill STATIC ${fill})
target_link_libraries(burin_fill PUBLIC burin_geometry PRIVATE burin_tracer)
add_part(sculpt PUBLIC burin_geometry burin_protocol PRIVATE burin_fill burin_formats burin_textures)
file(GLOB tools CONFIGURE_DEPENDS sculpt/brush/*.cpp)
target_sources(burin_sculpt PRIVATE ${tools})
add_part(store PUBLIC burin_sculpt PRIVATE burin_formats PkgConfig::icu PkgConfig::zstd SQLite::SQLite3 spdlog::spdlog)
add_part(import PUBLIC burin_store PRIVATE burin_examples burin_formats Boost::headers PkgConfig::libarchive)
add_part(export PUBLIC burin_sculpt burin_formats)
add_part(projects PUBLIC burin_store PRIVATE spdlog::spdlog)
add_part(view PUBLIC burin_sculpt burin_tracer PRIVATE burin_formats spdlog::spdlog)
add_part(clients PUBLIC burin_projects burin_view)
add_part(scheduling PUBLIC burin_clients PRIVATE PkgConfig::prometheus spdlog::spdlog)
add_part(jobs PUBLIC burin_store PRIVATE burin_formats PkgConfig::libarchive spdlog::spdlog)
add_part(api PUBLIC burin_import burin_jobs burin_scheduling
         PRIVATE burin_export burin_examples burin_formats burin_textures Boost::headers OpenSSL::Crypto spdlog::spdlog)
add_part(net PUBLIC burin_api PRIVATE Boost::headers OpenSSL::SSL spdlog::spdlog)

file(GLOB_RECURSE web_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/web/*)
set(openapi ${PROJECT_SOURCE_DIR}/protocol/openapi.json)
set(add_on_folder ${PROJECT_SOURCE_DIR}/integrations/blender)
file(GLOB add_on_files CONFIGURE_DEPENDS ${add_on_folder}/burin/*.py ${add_on_folder}/burin/*.toml)
set(add_on ${CMAKE_CURRENT_BINARY_DIR}/burin-blender.zip)
add_custom_command(
  OUTPUT ${add_on}
  COMMAND ${CMAKE_COMMAND} -E tar cf ${add_on} --format=zip -- ${add_on_files}
  WORKING_DIRECTORY ${add_on_folder}
  DEPENDS ${add_on_files})
add_custom_command(
  OUTPUT web_files.cpp
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/web -DOUTPUT=web_files.cpp
          -DOPENAPI=${openapi} -DADD_ON=${add_on} -P ${PROJECT_SOURCE_DIR}/cmake/embed_web.cmake
  DEPENDS ${web_files} ${openapi} ${add_on} ${PROJECT_SOURCE_DIR}/cmake/embed_web.cmake)
# A library of its own, so that a change to the page compiles nothing else.
add_library(burin_web STATIC web_files.cpp)
target_include_directories(burin_web PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(burin_api PRIVATE burin_web)
target_compile_definitions(burin_api PRIVATE BURIN_VERSION="${PROJECT_VERSION}")

add_part(selftest PUBLIC burin_tracer PRIVATE burin_examples burin_sculpt)
add_part(cli PRIVATE burin_examples burin_formats burin_net burin_selftest Boost::headers CLI11::CLI11 PkgConfig::libcurl spdlog::spdlog)
add_executable(burin main.cpp)
target_link_libraries(burin PRIVATE burin_base burin_cli)
