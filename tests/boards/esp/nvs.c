/* A partition is a folder, and an entry a file. A file named "full" or "corrupt" makes the partition so. */
#include <unistd.h>

#include "fake_idf.h"

static const char *path_of(const char *partition, const char *key) {
  static char path[64];
  snprintf(path, sizeof path, "%s/%s", partition, key);
  return path;
}

static bool has(const char *partition, const char *key) { return access(path_of(partition, key), F_OK) == 0; }

esp_err_t nvs_flash_init_partition(const char *partition) {
  return !has(partition, ".") ? ESP_ERR_NOT_FOUND : has(partition, "corrupt") ? ESP_ERR_NVS_NO_FREE_PAGES : ESP_OK;
}

esp_err_t nvs_flash_erase_partition(const char *partition) {
  remove(path_of(partition, "corrupt"));
  remove(path_of(partition, "snapshot"));
  return ESP_OK;
}

esp_err_t nvs_get_blob(nvs_handle_t handle, const char *key, void *bytes, size_t *length) {
  FILE *file = fopen(path_of(handle, key), "rb");
  if (!file) return ESP_ERR_NVS_NOT_FOUND;
  fseek(file, 0, SEEK_END);
  const size_t size = (size_t)ftell(file);
  rewind(file);
  const bool fits = !bytes || (size <= *length && fread(bytes, 1, size, file) == size);
  fclose(file);
  *length = size;
  return fits ? ESP_OK : ESP_ERR_NVS_INVALID_LENGTH;
}

esp_err_t nvs_set_blob(nvs_handle_t handle, const char *key, const void *bytes, size_t length) {
  if (has(handle, "full")) return ESP_FAIL;
  FILE *file = fopen(path_of(handle, key), "wb");
  fwrite(bytes, 1, length, file);
  fclose(file);
  return ESP_OK;
}
