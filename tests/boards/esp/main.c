/* Boots the application, and obeys lines of input. board.js is the other end.
 *   run MICROSECONDS    receive ADDRESS+PACKET    complete 0|1    refuse COUNT */
#include <string.h>
#include <unistd.h>

#include "fake_idf.h"

static void *run_application(void *argument) {
  app_main();
  return argument;
}

static void receive(const char *hex) {
  static uint8_t bytes[2048];
  int length = 0;
  while (sscanf(hex + 2 * length, "%2hhx", &bytes[length]) == 1) length++;
  fake_receive(bytes, bytes + ESP_NOW_ETH_ALEN, length - ESP_NOW_ETH_ALEN);
}

int main(int count, char **arguments) {
  REQUIRE(count == 2 && "the argument is a seed");
  srand48(atol(arguments[1]));
  fake_start_task(run_application, NULL);
  char command[16], argument[4096];
  while (scanf("%15s %4095s", command, argument) == 2) {
    if (!strcmp(command, "receive")) receive(argument);
    if (!strcmp(command, "complete")) fake_complete(atoi(argument));
    if (!strcmp(command, "refuse")) fake_refusals = (unsigned)atoi(argument);
    if (strcmp(command, "run")) continue;
    fake_run(atoll(argument));
    printf("at %lld %u\n", (long long)esp_timer_get_time(), fake_wakings);
    fflush(stdout);
  }
  _exit(0);
}
