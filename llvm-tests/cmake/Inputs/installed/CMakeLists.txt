# scripts/test-release.sh builds this against each installation. It links only with the pass.
cmake_minimum_required(VERSION 3.13)
project(installed)

find_package(Herbrand REQUIRED)
add_subdirectory(../../../hosts/Inputs/cmake checksums)
herbrand_enable(first second third checksums)
