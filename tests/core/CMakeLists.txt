add_executable(trimpot_core_tests concurrency_test.cpp runtime_test.cpp)
target_include_directories(trimpot_core_tests PRIVATE "${PROJECT_SOURCE_DIR}/core")
target_link_libraries(trimpot_core_tests PRIVATE trimpot::core GTest::gtest_main)
target_compile_options(trimpot_core_tests PRIVATE -O0)
gtest_discover_tests(trimpot_core_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 120 TEST_PREFIX core.)

# It needs built plugins, so replay.ts runs it and CTest does not.
if(TARGET trimpot::host AND CMAKE_SYSTEM_NAME STREQUAL "Linux")
  add_executable(trimpot_replay replay/buses.cpp replay/life_cycle.cpp replay/params.cpp replay/rig.cpp)
  target_include_directories(trimpot_replay PRIVATE "${PROJECT_SOURCE_DIR}/host/native")
  target_link_libraries(trimpot_replay PRIVATE trimpot::host trimpot::clap_headers trimpot::vst3_headers GTest::gtest_main)
  target_compile_options(trimpot_replay PRIVATE -O0)
  set_target_properties(trimpot_replay PROPERTIES UNITY_BUILD ON)
endif()

add_executable(trimpot_preset_host preset_host.cpp)
target_link_libraries(trimpot_preset_host PRIVATE trimpot::clap_headers trimpot::json ${CMAKE_DL_LIBS})
target_compile_options(trimpot_preset_host PRIVATE -O0)
