/* Lines of standard input, as values to publish. A bad line is reported and skipped. */
#ifndef INPUT_H
#define INPUT_H

#include "options.h"

/* Whether to wait for standard input: it is still open, and no whole line is waiting. */
bool input_is_wanted(void);
/* Call it when standard input is readable. */
void input_read(void);
/* Publishes the lines that are waiting, up to one that the node has no room for yet. */
void input_publish(hm_node *node, const options *flags);
bool input_had_bad_line(void);

#endif
