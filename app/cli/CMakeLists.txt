find_package(CLI11 REQUIRED)
add_executable(firnlight-cli main.cpp report_table.cpp terminal.cpp)
target_link_libraries(firnlight-cli PRIVATE firnlight_engine CLI11::CLI11)
target_compile_options(firnlight-cli PRIVATE -O1)
