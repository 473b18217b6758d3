add_library(burin_protocol STATIC brush.cpp client_messages.cpp frame.cpp server_messages.cpp)
target_link_libraries(burin_protocol PUBLIC burin_base)
