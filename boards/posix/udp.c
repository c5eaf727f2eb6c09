#define _POSIX_C_SOURCE 200809L
#include "udp.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#include "text.h"

/* How many of its own datagrams a node can tell from a twin's when they come back. */
enum { REMEMBERED = 32 };

typedef union {
  struct sockaddr any;
  struct sockaddr_in v4;
  struct sockaddr_in6 v6;
} address;

static int descriptor, peer_count;
static address own;
static struct {
  address at;
  const char *name;
  bool unreachable;
} peers[MOST_PEERS];
static struct {
  uint8_t bytes[PACKET_BYTES];
  size_t length;
} lately[REMEMBERED];
static unsigned sent;

static bool is_v4(const address *at) { return at->any.sa_family == AF_INET; }
static socklen_t size_of(const address *at) { return is_v4(at) ? sizeof at->v4 : sizeof at->v6; }
static uint16_t port_of(const address *at) { return ntohs(is_v4(at) ? at->v4.sin_port : at->v6.sin6_port); }

static bool is_loopback(const address *at) {
  return is_v4(at) ? ntohl(at->v4.sin_addr.s_addr) >> 24 == 127 : IN6_IS_ADDR_LOOPBACK(&at->v6.sin6_addr);
}

static bool resolve(address *at, const char *host, uint16_t port, int family, int flags) {
  const struct addrinfo hints = {.ai_flags = flags, .ai_family = family, .ai_socktype = SOCK_DGRAM};
  struct addrinfo *found;
  if (getaddrinfo(host, NULL, &hints, &found) != 0) return false;
  memcpy(at, found->ai_addr, found->ai_addrlen);
  freeaddrinfo(found);
  *(is_v4(at) ? &at->v4.sin_port : &at->v6.sin6_port) = htons(port);
  return true;
}

/* An IPv6 address stands in brackets. */
static void add_peer(const char *peer, const char *bind) {
  const char *colon = strrchr(peer, ':');
  uint64_t port = 0;
  const char *rest = colon && colon > peer ? read_whole(colon + 1, UINT16_MAX, &port) : NULL;
  if (!rest || *rest || port == 0) fail("--peer: expected HOST:PORT, not \"%s\"", peer);
  const int bracket = peer[0] == '[' && colon[-1] == ']';
  char host[256];
  snprintf(host, sizeof host, "%.*s", (int)(colon - peer) - 2 * bracket, peer + bracket);

  address *at = &peers[peer_count].at;
  if (!resolve(at, host, (uint16_t)port, own.any.sa_family, 0)) {
    fail("--peer: %s has no IPv%d address, and the node is bound to %s", peer, is_v4(&own) ? 4 : 6, bind);
  }
  if (is_loopback(&own) && !is_loopback(at)) {
    fail("--peer: %s cannot be reached from loopback. Bind to another address, such as 0.0.0.0", peer);
  }
  peers[peer_count++].name = peer;
}

int udp_open(const options *flags, uint16_t *port) {
  if (!resolve(&own, flags->bind, flags->port, AF_UNSPEC, AI_NUMERICHOST)) {
    fail("--bind: expected an address such as 0.0.0.0, not \"%s\"", flags->bind);
  }
  for (int index = 0; index < flags->peer_count; index++) add_peer(flags->peers[index], flags->bind);

  const int yes = 1;
  socklen_t size = size_of(&own);
  descriptor = socket(own.any.sa_family, SOCK_DGRAM, 0);
  if (descriptor < 0 || bind(descriptor, &own.any, size) || getsockname(descriptor, &own.any, &size) ||
      setsockopt(descriptor, SOL_SOCKET, SO_BROADCAST, &yes, sizeof yes) || fcntl(descriptor, F_SETFL, O_NONBLOCK)) {
    fail("cannot listen on %s port %d: %s", flags->bind, flags->port, strerror(errno));
  }
  if (!flags->key_file && !is_loopback(&own)) {
    note("without --key-file, anyone who can reach this port can publish as any node");
  }
  *port = port_of(&own);
  return descriptor;
}

bool udp_send(const uint8_t *packet, size_t length) {
  memcpy(lately[sent % REMEMBERED].bytes, packet, length);
  lately[sent++ % REMEMBERED].length = length;
  for (int index = 0; index < peer_count; index++) {
    const bool failed = sendto(descriptor, packet, length, 0, &peers[index].at.any, size_of(&own)) < 0;
    /* For a later peer it is a loss: a retry would reach the earlier ones twice. */
    if (failed && index == 0 && (errno == EAGAIN || errno == ENOBUFS)) return false;
    if (failed && !peers[index].unreachable) note("cannot send to %s: %s", peers[index].name, strerror(errno));
    peers[index].unreachable = failed;
  }
  return true;
}

long udp_receive(uint8_t *packet, size_t room) {
  address from;
  socklen_t size = sizeof from;
  const ssize_t length = recvfrom(descriptor, packet, room, 0, &from.any, &size);
  /* A broadcast address, or one list of peers for all nodes, brings a node's own datagrams back. */
  for (int index = 0; length > 0 && port_of(&from) == port_of(&own) && index < REMEMBERED; index++) {
    if (lately[index].length == (size_t)length && !memcmp(lately[index].bytes, packet, (size_t)length)) return -1;
  }
  return length;
}
