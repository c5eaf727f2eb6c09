#define _POSIX_C_SOURCE 200809L
#include "files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* Closes `descriptor`, and keeps the errno of an earlier failure. */
static bool close_after(int descriptor, bool succeeded) {
  const int reason = errno;
  if (descriptor >= 0 && close(descriptor) != 0) return false;
  errno = reason;
  return succeeded;
}

static bool is_regular(int descriptor, struct stat *status) {
  if (descriptor < 0 || fstat(descriptor, status) != 0) return false;
  errno = S_ISDIR(status->st_mode) ? EISDIR : !S_ISREG(status->st_mode) ? EINVAL : EFBIG;
  return S_ISREG(status->st_mode) && status->st_size <= INT32_MAX;
}

int32_t file_read(const char *path, void *bytes, size_t room) {
  struct stat status;
  const int descriptor = open(path, O_RDONLY | O_NONBLOCK);
  bool succeeded = is_regular(descriptor, &status);
  if (succeeded && (size_t)status.st_size <= room) {
    errno = EIO;
    succeeded = read(descriptor, bytes, (size_t)status.st_size) == status.st_size;
  }
  return close_after(descriptor, succeeded) ? (int32_t)status.st_size : -1;
}

static bool write_draft(const char *draft, const void *bytes, size_t length) {
  unlink(draft);
  /* A short write sets no errno of its own. */
  errno = ENOSPC;
  const int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL, 0600);
  return close_after(descriptor, descriptor >= 0 && write(descriptor, bytes, length) == (ssize_t)length && !fsync(descriptor));
}

bool file_replace(const char *path, const void *bytes, size_t length) {
  /* One name, so that kills leave at most one draft behind. */
  char draft[PATH_MAX];
  errno = ENAMETOOLONG;
  if (snprintf(draft, sizeof draft, "%s.draft", path) >= (int)sizeof draft) return false;
  if (!write_draft(draft, bytes, length) || rename(draft, path) != 0) return false;
  const int folder = open(dirname(draft), O_RDONLY);
  return close_after(folder, folder >= 0 && !fsync(folder));
}
