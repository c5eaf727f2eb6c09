#ifndef OPTIONS_H
#define OPTIONS_H

#include "hushmesh.h"

enum { MOST_PEERS = 256, MOST_NEIGHBOURS = 4095, PACKET_BYTES = 250 };

typedef struct {
  const char *module_file, *key_file, *state_file, *bind;
  const char *peers[MOST_PEERS];
  int peer_count;
  uint16_t port;
  double loss;
  bool is_new, restarted, hex, tagged;
  hm_config config;
  uint16_t neighbours[MOST_NEIGHBOURS];
} options;

/* Exits on --help and on a bad flag. */
void options_parse(options *parsed, int count, char **arguments);

#endif
