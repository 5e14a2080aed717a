cmake_minimum_required(VERSION 3.16)
project(DailyMean LANGUAGES CXX)

find_package(Firnlight 0.1 REQUIRED)
add_executable(daily_mean daily_mean.cpp)
target_link_libraries(daily_mean PRIVATE Firnlight::engine)
