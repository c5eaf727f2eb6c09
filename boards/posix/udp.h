/* A socket that acts as a radio: every datagram goes to every peer, and may be lost. */
#ifndef UDP_H
#define UDP_H

#include "options.h"

/* Returns the socket to wait on, and sets `port`. Exits if it cannot listen, or a peer has no address. */
int udp_open(const options *flags, uint16_t *port);
/* False if the system had no room for it. */
bool udp_send(const uint8_t *packet, size_t length);
/* Its length, or -1 if nothing is waiting but an echo of what this node sent. */
long udp_receive(uint8_t *packet, size_t room);

#endif
