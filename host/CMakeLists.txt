# trimpot::host loads and plays CLAP and VST3 plugins. trimpot_addon is that library for Node.

if(WIN32)
  set(platform windows)
else()
  set(platform linux)
endif()

add_library(trimpot_host STATIC
  native/src/buffers.cpp
  native/src/module.cpp
  native/src/platform_${platform}.cpp
  native/src/request_log.cpp
  native/src/run_loop.cpp
  native/src/text.cpp
  native/src/clap/editor.cpp
  native/src/clap/events.cpp
  native/src/clap/host.cpp
  native/src/clap/plugin.cpp
  native/src/clap/surroundings.cpp
  native/src/vst3/context.cpp
  native/src/vst3/editor.cpp
  native/src/vst3/events.cpp
  native/src/vst3/instance.cpp
  native/src/vst3/plugin.cpp
  native/src/vst3/run_loop_${platform}.cpp)
add_library(trimpot::host ALIAS trimpot_host)
target_include_directories(trimpot_host PUBLIC native/include)
target_compile_definitions(trimpot_host PRIVATE TRIMPOT_HOST_PROCESSOR="${CMAKE_SYSTEM_PROCESSOR}")
target_link_libraries(trimpot_host PRIVATE trimpot::clap_headers trimpot::vst3_headers ${CMAKE_DL_LIBS})

if(WIN32 OR NOT TRIMPOT_HAS_SNDFILE OR NOT CMAKE_JS_INC)
  return()
endif()

trimpot_add_addon(trimpot_addon
  native/addon/audio_files.cpp
  native/addon/guard_${platform}.cpp
  native/addon/plugin_class.cpp
  native/addon/realtime_${platform}.cpp
  native/addon/session.cpp
  native/addon/stack_${platform}.cpp)
target_link_libraries(trimpot_addon PRIVATE trimpot::host sndfile)
# Signal handlers and redirected calls point into the addon, so it must stay loaded when a worker ends.
target_link_options(trimpot_addon PRIVATE LINKER:-z,nodelete)

# The addon is compiled on first use, and none of this is in an inner loop.
set_source_files_properties(native/addon/plugin_class.cpp native/src/module.cpp native/src/vst3/instance.cpp
  PROPERTIES COMPILE_OPTIONS -O1)
