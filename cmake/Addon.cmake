# trimpot_add_addon(<target> <source>...)
#
# Defines a Node addon. Call it only if CMAKE_JS_INC is set: the CMAKE_JS_* variables and the flags come from
# cmake-js, through builder/addon.ts.
function(trimpot_add_addon target)
  add_library(${target} MODULE ${ARGN} ${CMAKE_JS_SRC})
  set_target_properties(${target} PROPERTIES PREFIX "" SUFFIX .node
    COMPILE_FLAGS "${TRIMPOT_ADDON_CXX_FLAGS}" LINK_FLAGS "${TRIMPOT_ADDON_LINK_FLAGS}")
  target_include_directories(${target} SYSTEM PRIVATE ${CMAKE_JS_INC})
  target_compile_definitions(${target} PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_ADDON_API_CPP_EXCEPTIONS_ALL)
  target_link_libraries(${target} PRIVATE ${CMAKE_JS_LIB})
endfunction()
