file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(burin_base STATIC ${sources})
target_include_directories(burin_base PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(burin_base PUBLIC GLM_ENABLE_EXPERIMENTAL)
target_link_libraries(burin_base PUBLIC fmt::fmt glm::glm nlohmann_json::nlohmann_json
                                        Threads::Threads PRIVATE OpenSSL::Crypto spdlog::spdlog)
