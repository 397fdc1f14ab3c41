cmake_minimum_required(VERSION 3.13)
project(checksums)

find_package(Herbrand 0.1 REQUIRED)
include(${PART}.cmake)
