# The two programs that a Linux plugin carries inside itself. Only they link GTK and WebKit.
find_package(PkgConfig REQUIRED)
pkg_check_modules(TRIMPOT_WEBKIT REQUIRED IMPORTED_TARGET webkit2gtk-4.1>=2.40 x11)

add_executable(trimpot_gui_launcher launcher.cpp)
target_compile_options(trimpot_gui_launcher PRIVATE -fno-exceptions)
target_link_libraries(trimpot_gui_launcher PRIVATE ${CMAKE_DL_LIBS})

add_library(trimpot_gui_helper MODULE drop_target.cpp file_chooser.cpp main.cpp page.cpp plug.cpp
  ../src/policy.cpp ../src/wire.cpp ../../core/src/text.cpp)
target_link_libraries(trimpot_gui_helper PRIVATE PkgConfig::TRIMPOT_WEBKIT)
# A WebKitGTK that is too old then fails the load, which the launcher reports, and not some later call.
target_link_options(trimpot_gui_helper PRIVATE LINKER:-z,now)
# The GTK headers are most of the compile time, but a linter needs each file on its own.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set_target_properties(trimpot_gui_helper PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()

foreach(target trimpot_gui_launcher trimpot_gui_helper)
  # A sanitizer's runtime does not mix with the system's WebKit.
  target_compile_options(${target} PRIVATE -Os -g0 -fno-sanitize=all)
  target_link_options(${target} PRIVATE -s -fno-sanitize=all LINKER:--as-needed LINKER:--gc-sections)
endforeach()
