/* Version 1 of hushmesh.h, as programs in the field use it: every name, value, type and field. Never edit this to make
 * it compile. The header may gain names, values and fields; a new field goes last, and its zero means "as before". */
#include "hushmesh.h"

#define PIN(condition) _Static_assert(condition, #condition)
#define IS(expression, type) PIN(__builtin_types_compatible_p(__typeof__(expression), type))
/* Order matters to those who initialise a struct without naming its fields. */
#define FIRST(of, field, type) \
  IS(((of *)0)->field, type);  \
  PIN(offsetof(of, field) == 0)
#define NEXT(of, before, field, type) \
  IS(((of *)0)->field, type);         \
  PIN(offsetof(of, field) == ROUND_UP(offsetof(of, before) + sizeof((of *)0)->before, _Alignof(type)))
#define ROUND_UP(size, unit) (((size) + (unit) - 1) / (unit) * (unit))

PIN(HM_API_VERSION >= 1);
PIN(HM_BROADCAST == 65535 && HM_FOREVER == UINT64_MAX && HM_KEY_BYTES == 32);
PIN(HM_OPTION_SLOTS == 12 && HM_SNAPSHOT_OVERHEAD_BYTES == 32);

PIN(HM_OK == 0 && HM_E_ABSENT == -1 && HM_E_BAD_CONFIG == -2 && HM_E_OVER_LIMIT == -3 && HM_E_MTU_TOO_SMALL == -4);
PIN(HM_E_STATE_TOO_SMALL == -5 && HM_E_BAD_VALUE == -6 && HM_E_ALREADY_SUBMITTED == -7 && HM_E_BAD_FRAME == -8);
PIN(HM_E_UNKNOWN_PEER == -9 && HM_E_BAD_FAULT_BOUND == -10 && HM_E_BUSY == -11);
PIN(HM_E_ARGUMENT == -32 && HM_E_ARENA == -33 && HM_E_MODULE == -34 && HM_E_VERSION == -35 && HM_E_TRAP == -36);
PIN(HM_E_STORAGE == -37 && HM_E_ENVELOPE == -38 && HM_E_TAG == -39 && HM_E_NOT_ADDRESSED == -40);

PIN(HM_BOOT_FIRST == 0 && HM_BOOT_WOKEN == 1 && HM_BOOT_RESUMED == 2);
PIN(HM_BOOT_LOST == 3 && HM_BOOT_TORN == 4 && HM_BOOT_FOREIGN == 5);

FIRST(hm_port, context, void *);
NEXT(hm_port, context, send, bool (*)(void *, uint16_t, const uint8_t *, size_t));
NEXT(hm_port, send, ready, bool (*)(void *));
NEXT(hm_port, ready, clock, uint64_t (*)(void *));
NEXT(hm_port, clock, tick_us, uint32_t);
NEXT(hm_port, tick_us, clock_wraps, bool);
NEXT(hm_port, clock_wraps, random, uint32_t (*)(void *));
NEXT(hm_port, random, save, bool (*)(void *, const uint8_t *, size_t));
NEXT(hm_port, save, load, int32_t (*)(void *, uint8_t *, size_t));

FIRST(hm_config, id, uint16_t);
NEXT(hm_config, id, capacity, uint16_t);
NEXT(hm_config, capacity, slots, uint16_t);
NEXT(hm_config, slots, neighbour_count, uint16_t);
NEXT(hm_config, neighbour_count, neighbours, const uint16_t *);
NEXT(hm_config, neighbours, value_bytes, uint16_t);
NEXT(hm_config, value_bytes, fault_bound, uint16_t);
NEXT(hm_config, fault_bound, packet_bytes, uint32_t);
NEXT(hm_config, packet_bytes, frame_us, uint32_t);
NEXT(hm_config, frame_us, shared_seed, uint32_t);
NEXT(hm_config, shared_seed, options, uint64_t[12]);

FIRST(hm_entry, origin, uint16_t);
NEXT(hm_entry, origin, tag, uint32_t);
NEXT(hm_entry, tag, value, const uint8_t *);
NEXT(hm_entry, value, length, size_t);

FIRST(hm_setup, module, const uint8_t *);
NEXT(hm_setup, module, module_bytes, size_t);
NEXT(hm_setup, module_bytes, arena, void *);
NEXT(hm_setup, arena, arena_bytes, size_t);
NEXT(hm_setup, arena_bytes, config, hm_config);
NEXT(hm_setup, config, port, hm_port);
NEXT(hm_setup, port, key, const uint8_t *);
NEXT(hm_setup, key, on_change, void (*)(void *, const hm_entry *));
NEXT(hm_setup, on_change, retained, uint8_t *);
NEXT(hm_setup, retained, retained_bytes, size_t);
NEXT(hm_setup, retained_bytes, slept_us, uint64_t);
NEXT(hm_setup, slept_us, ran_before, bool);

FIRST(hm_stats, boot, hm_boot);
NEXT(hm_stats, boot, arena_bytes, uint32_t);
NEXT(hm_stats, arena_bytes, state_bytes, uint32_t);
NEXT(hm_stats, state_bytes, sent, uint32_t);
NEXT(hm_stats, sent, refused, uint32_t);
NEXT(hm_stats, refused, abandoned, uint32_t);
NEXT(hm_stats, abandoned, received, uint32_t);
NEXT(hm_stats, received, malformed, uint32_t);
NEXT(hm_stats, malformed, bad_tags, uint32_t);
NEXT(hm_stats, bad_tags, saves, uint32_t);

FIRST(hm_idle, sleep_us, uint64_t);
NEXT(hm_idle, sleep_us, quiescent, bool);
NEXT(hm_idle, quiescent, may_doze, bool);

IS(hm_start, hm_status(hm_node **, const hm_setup *));
IS(hm_stop, void(hm_node *));
IS(hm_step, hm_status(hm_node *, hm_idle *));
IS(hm_publish, hm_status(hm_node *, const void *, size_t, uint32_t));
IS(hm_receive, hm_status(hm_node *, const uint8_t *, size_t));
IS(hm_read, hm_status(hm_node *, uint16_t, hm_entry *));
IS(hm_counter, int32_t(hm_node *, uint32_t));
IS(hm_stats_of, const hm_stats *(const hm_node *));
IS(hm_status_text, const char *(hm_status));
IS(hm_save, hm_status(hm_node *));
IS(hm_suspend, hm_status(hm_node *, uint8_t *, size_t));

/* And the library has them all. */
typedef void (*any)(void);
const any FUNCTIONS[] = {(any)hm_start,   (any)hm_stop,     (any)hm_step,        (any)hm_publish,
                         (any)hm_receive, (any)hm_read,     (any)hm_counter,     (any)hm_stats_of,
                         (any)hm_save,    (any)hm_suspend,  (any)hm_status_text};

int main(void) { return 0; }
