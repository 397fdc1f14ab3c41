# Finds what goes with the compiler that a directory of the project has for a language. Where a
# function finds nothing, it sets `mismatch` to a sentence that says why.

# Sets `compiler`, `compiler_arguments`, `vendor`, `version` and `major`.
macro(_herbrand_describe_compiler directory language)
  set(variable CMAKE_${language}_COMPILER)
  get_directory_property(compiler DIRECTORY "${directory}" DEFINITION ${variable})
  get_directory_property(compiler_arguments DIRECTORY "${directory}" DEFINITION ${variable}_ARG1)
  get_directory_property(vendor DIRECTORY "${directory}" DEFINITION ${variable}_ID)
  get_directory_property(version DIRECTORY "${directory}" DEFINITION ${variable}_VERSION)
  string(REGEX MATCH "^[0-9]+" major "${version}")
endmacro()

# Sets `plugin`. It is found from where this file is, so an installed tree can be moved as a whole.
function(_herbrand_find_plugin directory language)
  _herbrand_describe_compiler("${directory}" ${language})
  get_filename_component(here "${CMAKE_CURRENT_FUNCTION_LIST_DIR}" REALPATH)
  get_filename_component(plugins "${here}/../../herbrand" ABSOLUTE)
  set(plugin "${plugins}/llvm-${major}/libherbrand.so")
  if(NOT vendor STREQUAL "Clang" OR NOT EXISTS "${plugin}")
    set(plugin "")
    file(GLOB installed RELATIVE "${plugins}" "${plugins}/llvm-*")
    list(TRANSFORM installed REPLACE "llvm-" "Clang ")
    list(JOIN installed " or " installed)
    set(mismatch "${variable} is ${compiler} (${vendor} ${version}), but the plugin in ${plugins} \
needs ${installed}. Set ${variable} in a new build directory." PARENT_SCOPE)
  endif()
  set(plugin "${plugin}" PARENT_SCOPE)
endfunction()

# Sets `lld`. The compiler looks beside itself, and then on the PATH.
function(_herbrand_find_lld directory language)
  _herbrand_describe_compiler("${directory}" ${language})
  separate_arguments(compiler_arguments UNIX_COMMAND "${compiler_arguments}")
  foreach(name IN ITEMS ld.lld ld.lld-${major})
    execute_process(COMMAND "${compiler}" ${compiler_arguments} -print-prog-name=${name}
      OUTPUT_VARIABLE lld OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    execute_process(COMMAND "${lld}" --version OUTPUT_VARIABLE answer ERROR_QUIET)
    if(answer MATCHES "LLD ${major}\\.")
      set(lld "${lld}" PARENT_SCOPE)
      return()
    endif()
  endforeach()
  set(lld "" PARENT_SCOPE)
  set(mismatch "That needs lld ${major}, which ${compiler} does not find." PARENT_SCOPE)
endfunction()
