if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  add_executable(trimpot_module_probe module_probe.cpp)
  target_link_libraries(trimpot_module_probe PRIVATE trimpot::vst3_headers trimpot::json ${CMAKE_DL_LIBS})
endif()
