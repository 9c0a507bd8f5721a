add_library(trimpot_gui STATIC
  src/page_files.cpp
  src/policy.cpp
  src/transfers.cpp
  src/webview.cpp
  src/webview_base.cpp
  src/webview_editor.cpp
  src/webview_messages.cpp
  src/webview_supervision.cpp
  src/wire.cpp)
add_library(trimpot::gui ALIAS trimpot_gui)
target_include_directories(trimpot_gui PUBLIC include PRIVATE src)
target_link_libraries(trimpot_gui PUBLIC trimpot::core)
# The standard headers are most of the compile time, but a linter needs each file on its own.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set_target_properties(trimpot_gui PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 9)
endif()

# Defines the function `name` of src/embedded.h. Further arguments are what the file depends on.
function(trimpot_gui_embed name file)
  set(output "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp")
  set(script "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/cmake/embed.cmake")
  add_custom_command(OUTPUT "${output}"
    COMMAND "${CMAKE_COMMAND}" "-DNAME=${name}" "-DINPUT=${file}" "-DOUTPUT=${output}" -P "${script}"
    DEPENDS "${script}" ${ARGN}
    VERBATIM)
  target_sources(trimpot_gui PRIVATE "${output}")
endfunction()

# A checkout has the page script's TypeScript, and a package may have only what that compiles to.
set(bridge_dir "${PROJECT_SOURCE_DIR}/web-ui/bridge")
set(bridge_type ts)
if(NOT EXISTS "${bridge_dir}/inject.ts")
  set(bridge_dir "${PROJECT_SOURCE_DIR}/lib/web-ui/bridge")
  set(bridge_type js)
endif()
set(bridge_sources browser-files channel files inject install keys manners media native-drops native-files protocol real-drops
  session streams surroundings transfers unhandled)
list(TRANSFORM bridge_sources PREPEND "${bridge_dir}/")
list(TRANSFORM bridge_sources APPEND ".${bridge_type}")
set(bridge_script "${CMAKE_CURRENT_BINARY_DIR}/bridge.js")
add_custom_command(OUTPUT "${bridge_script}"
  COMMAND "${TRIMPOT_NODE}" "${CMAKE_CURRENT_SOURCE_DIR}/cmake/bundle.js" "${bridge_dir}/inject.${bridge_type}" "${bridge_script}"
  DEPENDS cmake/bundle.js ${bridge_sources}
  VERBATIM)
trimpot_gui_embed(bridgeScript "${bridge_script}" "${bridge_script}")

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  add_subdirectory(helper)
  target_sources(trimpot_gui PRIVATE
    src/linux/child_window.cpp
    src/linux/helper_process.cpp
    src/linux/linux_backend.cpp)
  target_link_libraries(trimpot_gui PRIVATE ${CMAKE_DL_LIBS})
  trimpot_gui_embed(launcher "$<TARGET_FILE:trimpot_gui_launcher>" trimpot_gui_launcher)
  trimpot_gui_embed(helper "$<TARGET_FILE:trimpot_gui_helper>" trimpot_gui_helper)
elseif(WIN32)
  target_sources(trimpot_gui PRIVATE
    src/windows/browser.cpp
    src/windows/child_window.cpp
    src/windows/com.cpp
    src/windows/environment.cpp
    src/windows/file_chooser.cpp
    src/windows/keys.cpp
    src/windows/page.cpp
    src/windows/response.cpp
    src/windows/windows_backend.cpp)
  target_link_libraries(trimpot_gui PRIVATE crypt32 shlwapi)
endif()
