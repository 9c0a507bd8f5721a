# What the tests run under Wine. The root list adds this folder to a cross build for Windows.

add_executable(trimpot_wine_host loader_commands.cpp main.cpp plugin_commands.cpp system_commands.cpp)
target_link_libraries(trimpot_wine_host PRIVATE trimpot::host trimpot::json)
# Almost all of the time to compile it would go to the JSON library.
target_compile_options(trimpot_wine_host PRIVATE -O0 -Wa,-mbig-obj)
target_link_options(trimpot_wine_host PRIVATE -static)
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set_target_properties(trimpot_wine_host PROPERTIES UNITY_BUILD ON)
endif()

add_library(trimpot_wine_runtime MODULE runtime.cpp)
target_link_options(trimpot_wine_runtime PRIVATE -static)
