# `hushmesh firmware` adds sdk/, scenario.c, sources.cmake and idf_component.yml, through which WAMR is required.
include(${CMAKE_CURRENT_LIST_DIR}/sources.cmake)

idf_component_register(SRCS ${hushmesh_sources}
                       INCLUDE_DIRS include sdk/include
                       PRIV_REQUIRES esp_event esp_timer esp_wifi mbedtls nvs_flash pthread)

if(hushmesh_runtime STREQUAL "wasm3")
  if(NOT CONFIG_IDF_TARGET_ARCH_RISCV)
    message(FATAL_ERROR "wasm3 relies on tail calls, which Xtensa lacks. Set the scenario's runtime to wamr.")
  endif()
  idf_build_get_property(project_dir PROJECT_DIR)
  if(NOT EXISTS "${project_dir}/wasm3/source/m3_env.h")
    message(FATAL_ERROR "wasm3's sources are not in ${project_dir}/wasm3. hushmesh's docs/esp32.md says how to get them.")
  endif()
  target_include_directories(${COMPONENT_LIB} SYSTEM PRIVATE "${project_dir}/wasm3/source")
  # Whatever the project's optimisation level, since without tail calls the interpreter overflows the stack.
  set_source_files_properties(sdk/wasm3/sources.c PROPERTIES COMPILE_OPTIONS "-Os;-w")
endif()
