#define _POSIX_C_SOURCE 200809L
#include "input.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "text.h"

/* Above the longest value in hex, with its tag. */
enum { LONGEST_LINE_BYTES = 4096, LARGEST_VALUE_BYTES = 1024 };

static char pending[LONGEST_LINE_BYTES + 1];
static size_t pending_bytes;
static unsigned long line_number = 1;
static bool has_ended, is_overlong, had_bad_line;

bool input_is_wanted(void) { return !has_ended && !memchr(pending, '\n', pending_bytes); }
bool input_had_bad_line(void) { return had_bad_line; }

void input_read(void) {
  if (pending_bytes == sizeof pending) {
    is_overlong = true;
    pending_bytes = 0;
  }
  const ssize_t length = read(STDIN_FILENO, pending + pending_bytes, sizeof pending - pending_bytes);
  if (length > 0) pending_bytes += (size_t)length;
  if (length > 0 || (length < 0 && (errno == EINTR || errno == EAGAIN))) return;
  has_ended = true;
  pending[pending_bytes++] = '\n';
}

static hm_status refuse(const char *reason) {
  note("standard input, line %lu: %s. It was not published", line_number, reason);
  had_bad_line = true;
  return HM_E_BAD_VALUE;
}

/* Values are padded with zeros. The newline at `end` stops a tag's digits. */
static hm_status publish_line(hm_node *node, const options *flags, const char *text, const char *end) {
  if (is_overlong) return refuse("it is too long");
  if (end - text >= 3 && !memcmp(text, "\xef\xbb\xbf", 3)) text += 3;
  if (end > text && end[-1] == '\r') end--;
  if (end == text) return HM_OK;

  uint64_t tag = 0;
  if (flags->tagged) {
    text = read_whole(text, UINT32_MAX, &tag);
    if (!text || *text++ != ' ') return refuse("expected a tag, a space and a value");
  }
  uint8_t value[LARGEST_VALUE_BYTES] = {0};
  if (flags->hex && end - text >= 2 && !memcmp(text, "0x", 2)) text += 2;
  const long length = flags->hex ? read_hex(text, (size_t)(end - text), value, sizeof value) : end - text;
  if (flags->hex && length <= 0) return refuse("expected pairs of hex digits");
  if (length > flags->config.value_bytes) return refuse("the value is longer than --value-bytes");
  if (!flags->hex) memcpy(value, text, (size_t)length);

  const hm_status status = hm_publish(node, value, flags->config.value_bytes, (uint32_t)tag);
  return status == HM_OK || status == HM_E_BUSY ? status : refuse(hm_status_text(status));
}

void input_publish(hm_node *node, const options *flags) {
  for (const char *end; (end = memchr(pending, '\n', pending_bytes)); line_number++) {
    if (publish_line(node, flags, pending, end) == HM_E_BUSY) return;
    is_overlong = false;
    pending_bytes -= (size_t)(end + 1 - pending);
    memmove(pending, end + 1, pending_bytes);
  }
}
