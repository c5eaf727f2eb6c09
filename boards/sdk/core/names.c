#include "runtime.h"

const char *const hm_call_names[HM_CALLS] = {"abi_version",   "module_id", "state_size",  "init",
                                             "resume",        "submit",    "receive",     "poll",
                                             "next_deadline", "read",      "next_change", "counter"};

const char *hm_status_text(hm_status status) {
  switch (status) {
    case HM_OK: return "no error";
    case HM_E_ABSENT: return "there is nothing to read";
    case HM_E_BAD_CONFIG: return "the configuration is malformed, or an id lies outside the capacity";
    case HM_E_OVER_LIMIT: return "the capacity, neighbours, value size or an option is over the module's limit";
    case HM_E_MTU_TOO_SMALL: return "the MTU is too small for one value";
    case HM_E_STATE_TOO_SMALL: return "the state block is too small";
    case HM_E_BAD_VALUE: return "the value has the wrong length, or is not one that the protocol takes";
    case HM_E_ALREADY_SUBMITTED: return "the node has already submitted its value";
    case HM_E_BAD_FRAME: return "the frame is malformed, or of another version";
    case HM_E_UNKNOWN_PEER: return "the sender is not a neighbour";
    case HM_E_BAD_FAULT_BOUND: return "the protocol cannot tolerate that many faults";
    case HM_E_BUSY: return "the node has no room now";
    case HM_E_ARGUMENT: return "a required field is missing, or a buffer is misaligned or too small";
    case HM_E_ARENA: return "the arena is too small";
    case HM_E_MODULE: return "not a hushmesh module";
    case HM_E_VERSION: return "the module is of another interface version";
    case HM_E_TRAP: return "the module trapped, or the node was stopped";
    case HM_E_STORAGE: return "storage failed";
    case HM_E_ENVELOPE: return "the packet has the wrong length or version";
    case HM_E_TAG: return "the packet's tag is wrong";
    case HM_E_NOT_ADDRESSED: return "the packet is for another node";
  }
  return "unknown error";
}
