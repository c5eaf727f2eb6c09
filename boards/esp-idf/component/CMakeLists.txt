# `hushmesh firmware` adds sdk/ and scenario.c. The component manager adds WAMR to the requirements.
set(source_dirs . src sdk/core)
if(CONFIG_HUSHMESH_RUNTIME_WASM3)
  list(APPEND source_dirs sdk/wasm3)
else()
  list(APPEND source_dirs sdk/wamr)
endif()

idf_component_register(SRC_DIRS ${source_dirs}
                       INCLUDE_DIRS include sdk/include
                       PRIV_REQUIRES esp_event esp_timer esp_wifi mbedtls nvs_flash pthread)

if(CONFIG_HUSHMESH_RUNTIME_WASM3)
  idf_build_get_property(project_dir PROJECT_DIR)
  if(NOT EXISTS "${project_dir}/wasm3/source/m3_env.h")
    message(FATAL_ERROR "wasm3's sources are not in ${project_dir}/wasm3. hushmesh's docs/esp32.md says how to get them.")
  endif()
  target_include_directories(${COMPONENT_LIB} SYSTEM PRIVATE "${project_dir}/wasm3/source")
  # Whatever the project's optimisation level, since without tail calls the interpreter overflows the stack.
  set_source_files_properties(sdk/wasm3/sources.c PROPERTIES COMPILE_OPTIONS "-Os;-w")
endif()
