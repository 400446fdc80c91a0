cmake_minimum_required(VERSION 3.25)
project(watermark LANGUAGES CXX)

find_package(prostore REQUIRED)

add_library(watermark MODULE watermark.cpp)
target_link_libraries(watermark PRIVATE prostore::plugin)
set_target_properties(watermark PROPERTIES PREFIX "")
