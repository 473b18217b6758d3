add_library(burin_base STATIC child.cpp digest.cpp json_reader.cpp log.cpp machine.cpp parallel.cpp worker.cpp)
target_include_directories(burin_base PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(burin_base PUBLIC GLM_ENABLE_EXPERIMENTAL)
target_link_libraries(burin_base PUBLIC fmt::fmt glm::glm nlohmann_json::nlohmann_json
                                        Threads::Threads PRIVATE OpenSSL::Crypto spdlog::spdlog)
