# Looks for the system libraries, and requires none: the root list leaves out the parts that lack one,
# and the `trimpot` command says what to install. Nothing is cached, so a later install is noticed.

find_path(TRIMPOT_JSON_DIR nlohmann/json.hpp PATHS /usr/local/include /usr/include NO_CMAKE_FIND_ROOT_PATH NO_CACHE)
set(TRIMPOT_HAS_JSON FALSE)
if(TRIMPOT_JSON_DIR)
  set(TRIMPOT_HAS_JSON TRUE)
  # A cross compiler must see nlohmann/ without the rest of /usr/include.
  set(json_view "${PROJECT_BINARY_DIR}/sdks/json")
  file(MAKE_DIRECTORY "${json_view}")
  if(CMAKE_CROSSCOMPILING)
    file(CREATE_LINK "${TRIMPOT_JSON_DIR}/nlohmann" "${json_view}/nlohmann" SYMBOLIC)
  else()
    set(json_view "${TRIMPOT_JSON_DIR}")
  endif()
  add_library(trimpot_json INTERFACE)
  add_library(trimpot::json ALIAS trimpot_json)
  target_include_directories(trimpot_json SYSTEM INTERFACE "${json_view}")
endif()

# Sets `result` to the version of the first of the pkg-config modules, or to FALSE unless all are there.
function(trimpot_find_modules result module)
  set(${result} FALSE PARENT_SCOPE)
  find_program(pkg_config NAMES pkg-config pkgconf NO_CACHE)
  if(pkg_config AND NOT CMAKE_CROSSCOMPILING)
    execute_process(COMMAND "${pkg_config}" --modversion ${module} ${ARGN}
      RESULT_VARIABLE failed OUTPUT_VARIABLE versions ERROR_QUIET)
    if(NOT failed)
      string(REGEX MATCH "^[^\n]+" version "${versions}")
      set(${result} "${version}" PARENT_SCOPE)
    endif()
  endif()
endfunction()

trimpot_find_modules(TRIMPOT_HAS_SNDFILE sndfile)
if(WIN32)
  set(TRIMPOT_HAS_WEBVIEW WebView2)
else()
  trimpot_find_modules(TRIMPOT_HAS_WEBVIEW webkit2gtk-4.1 x11)
endif()

find_program(TRIMPOT_NODE node NO_CMAKE_FIND_ROOT_PATH)
