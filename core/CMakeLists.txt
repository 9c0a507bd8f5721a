find_package(Threads REQUIRED)
string(TOLOWER "${CMAKE_SYSTEM_NAME}" platform)

# A library is a few unity files, since parsing the standard headers is most of the time to compile it.
set(apart src/audio/content.cpp src/latency.cpp src/state/preset_format.cpp src/platform/${platform}.cpp
  src/platform/system_scale_${platform}.cpp)
set_source_files_properties(${apart} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(src/audio/content.cpp PROPERTIES COMPILE_OPTIONS "-O3;-ffp-contract=fast")
set_source_files_properties(src/state/preset_format.cpp PROPERTIES COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O1>)

add_library(trimpot_core STATIC
  ${apart}
  src/activation.cpp
  src/audio/audio_params.cpp
  src/audio/midi.cpp
  src/audio/note_input.cpp
  src/audio/processor.cpp
  src/engine.cpp
  src/logger.cpp
  src/main_loop.cpp
  src/param.cpp
  src/param_text.cpp
  src/record.cpp
  src/text.cpp
  src/editor/editor_session.cpp
  src/editor/outbox.cpp
  src/runtime.cpp
  src/state/evolution.cpp
  src/state/preset_library.cpp
  src/state/preset_vst3.cpp
  src/state/state_format.cpp
  src/state/state_store.cpp
  src/worker.cpp)
add_library(trimpot::core ALIAS trimpot_core)
target_include_directories(trimpot_core PUBLIC include)
target_compile_features(trimpot_core PUBLIC cxx_std_20)
target_link_libraries(trimpot_core PUBLIC Threads::Threads PRIVATE trimpot::json ${CMAKE_DL_LIBS})
# The TypeScript twins of the parameter arithmetic round after every operation.
target_compile_options(trimpot_core PRIVATE -ffp-contract=off)

add_library(trimpot_clap STATIC
  clap/entry.cpp clap/gui.cpp clap/notes.cpp clap/params.cpp clap/plugin.cpp clap/ports.cpp clap/presets.cpp
  clap/process.cpp clap/surroundings.cpp)
add_library(trimpot_vst3 STATIC
  vst3/component.cpp vst3/controller.cpp vst3/factory.cpp vst3/instance.cpp vst3/midi_controller.cpp
  vst3/notes.cpp vst3/param_queues.cpp vst3/processor.cpp vst3/remote_controls.cpp vst3/surroundings.cpp
  vst3/units.cpp vst3/view.cpp vst3/${platform}.cpp)
foreach(format clap vst3)
  add_library(trimpot::${format} ALIAS trimpot_${format})
  target_link_libraries(trimpot_${format} PRIVATE trimpot::core trimpot::${format}_headers)
endforeach()

# A linter needs each file on its own.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set_target_properties(trimpot_core trimpot_clap trimpot_vst3 PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
endif()
