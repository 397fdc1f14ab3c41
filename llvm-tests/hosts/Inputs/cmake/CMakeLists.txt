cmake_minimum_required(VERSION 3.13)
project(checksums)

add_library(first OBJECT ../unit.c)
add_library(second STATIC ../unit.c)
add_library(third SHARED ../unit.c)
foreach(name first second third)
  target_compile_definitions(${name} PRIVATE NAME=${name})
endforeach()

add_executable(checksums ../main.c)
target_link_libraries(checksums first second third)
