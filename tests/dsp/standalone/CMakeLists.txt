# The DSP tests as someone else's project, for other compilers and processors.
cmake_minimum_required(VERSION 3.24)
project(dsp_consumer LANGUAGES CXX)

set(TRIMPOT_WERROR ON CACHE BOOL "")
add_subdirectory(../../.. trimpot)

# Debian's libgtest-dev brings the sources too, which a cross compiler needs.
set(gtest /usr/src/googletest/googletest)
add_library(gtest_main STATIC ${gtest}/src/gtest-all.cc ${gtest}/src/gtest_main.cc)
add_library(GTest::gtest_main ALIAS gtest_main)
target_include_directories(gtest_main SYSTEM PUBLIC ${gtest}/include PRIVATE ${gtest})

include(GoogleTest)
add_subdirectory(.. tests)
