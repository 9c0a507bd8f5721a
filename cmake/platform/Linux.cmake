# Links one format's module so that it can sit in any host's process.
function(trimpot_link_module module format)
  # A linker script among the inputs: it hides all but the entry points, those of libstdc++ too.
  # That includes GNU unique symbols, one of which is enough to make dlclose leave a library loaded.
  target_link_libraries(${module} PRIVATE "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${format}.ld")
  target_link_options(${module} PRIVATE LINKER:--gc-sections LINKER:--as-needed LINKER:-z,relro,-z,now,-z,noexecstack)
  # A sanitizer's runtime comes from the host, and must see the same C++ runtime.
  if(NOT TRIMPOT_SANITIZE)
    target_link_options(${module} PRIVATE -static-libstdc++ -static-libgcc LINKER:--no-undefined)
    # Our copy of libstdc++ takes 72 kB for exceptions as it loads, and only this function gives them back.
    set(freeres _ZN9__gnu_cxx9__freeresEv)
    target_link_options(${module} PRIVATE LINKER:--undefined=${freeres} LINKER:-fini=${freeres})
  endif()
endfunction()
