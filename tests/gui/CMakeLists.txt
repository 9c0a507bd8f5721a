if(NOT TARGET trimpot::gui)
  return()
endif()

add_executable(trimpot_gui_tests native/policy_test.cpp native/wire_test.cpp
  ../../gui/src/policy.cpp ../../gui/src/wire.cpp ../../core/src/text.cpp)
target_include_directories(trimpot_gui_tests PRIVATE ../../gui/src)
target_link_libraries(trimpot_gui_tests PRIVATE GTest::gtest_main)
target_compile_options(trimpot_gui_tests PRIVATE -O0)
gtest_discover_tests(trimpot_gui_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 120)

if(TARGET trimpot_window_parts)
  add_executable(trimpot_script_host native/script_host.cpp)
  target_link_libraries(trimpot_script_host PRIVATE trimpot_window_parts trimpot::json ${CMAKE_DL_LIBS})
  target_compile_options(trimpot_script_host PRIVATE -O0)
  target_link_options(trimpot_script_host PRIVATE LINKER:--wrap=poll)
endif()

if(TARGET PkgConfig::TRIMPOT_X11)
  add_executable(trimpot_view_host native/view_host.cpp)
  target_link_libraries(trimpot_view_host PRIVATE trimpot_window_parts trimpot::json)
  target_compile_options(trimpot_view_host PRIVATE -O0)
endif()
