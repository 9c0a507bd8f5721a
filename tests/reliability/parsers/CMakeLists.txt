# A tree of its own, since libFuzzer needs Clang and coverage in every object. `../fuzzer.ts` builds it.
cmake_minimum_required(VERSION 3.24)
project(parsers LANGUAGES CXX)

cmake_path(SET root NORMALIZE "${PROJECT_SOURCE_DIR}/../../..")
set(TRIMPOT_SANITIZE address CACHE STRING "")
add_compile_options(-O1 -g1 -fsanitize=fuzzer-no-link -D_GLIBCXX_ASSERTIONS)
add_subdirectory("${root}" trimpot)
trimpot_prepare_options()
add_compile_options(${trimpot_compile_options} ${trimpot_warnings} -Werror)
add_link_options(${trimpot_link_options})

add_library(rig OBJECT
  "${GENERATED_DIR}/plugin.cpp"
  src/engine.cpp
  src/fake_helper.cpp
  src/rig.cpp
  ${root}/gui/src/linux/linux_backend.cpp
  ${root}/gui/src/page_files.cpp
  ${root}/gui/src/policy.cpp
  ${root}/gui/src/transfers.cpp
  ${root}/gui/src/webview.cpp
  ${root}/gui/src/webview_base.cpp
  ${root}/gui/src/webview_editor.cpp
  ${root}/gui/src/webview_messages.cpp
  ${root}/gui/src/webview_supervision.cpp
  ${root}/gui/src/wire.cpp)
set_target_properties(rig PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 4)
target_include_directories(rig PUBLIC "${GENERATED_DIR}" ${root}/gui/include)
target_link_libraries(rig PUBLIC trimpot::core)

add_executable(fuzzer src/fuzz_targets.cpp)
target_link_libraries(fuzzer PRIVATE rig)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)

find_package(GTest REQUIRED)
add_executable(parser_tests src/limits_test.cpp src/locale_test.cpp)
target_compile_options(parser_tests PRIVATE -O0 -fno-sanitize=fuzzer-no-link)
target_link_libraries(parser_tests PRIVATE rig GTest::gtest_main)
