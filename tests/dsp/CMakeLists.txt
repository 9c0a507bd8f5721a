add_executable(trimpot_dsp_tests fft_test.cpp meters_test.cpp realtime_test.cpp smoothed_value_test.cpp)
target_link_libraries(trimpot_dsp_tests PRIVATE trimpot::dsp GTest::gtest_main)
# The library is optimised whatever its callers are. Here, only the plain transform gains from it.
set_source_files_properties(meters_test.cpp realtime_test.cpp smoothed_value_test.cpp
  PROPERTIES COMPILE_OPTIONS -O0)
set_source_files_properties(fft_test.cpp PROPERTIES COMPILE_OPTIONS -O1)
gtest_discover_tests(trimpot_dsp_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 120 TEST_PREFIX dsp.)

# Lets the TypeScript tests run the C++ library beside its twin.
if(UNIX AND CMAKE_JS_INC)
  trimpot_add_addon(trimpot_dsp_addon addon.cpp)
  target_compile_options(trimpot_dsp_addon PRIVATE -O0)
  target_link_libraries(trimpot_dsp_addon PRIVATE trimpot::dsp)
endif()
