/* Gives one grant, never acknowledges it, and prints each PUSCH that follows. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harqgen.h"

static int check(int status) {
  if (status < 0) {
    fprintf(stderr, "%s\n", harqgen_last_error());
    exit(2);
  }
  return status;
}

int main(void) {
  harqgen_model *ue = harqgen_from_text("[[cell]]\nduplex = 'fdd'\n");
  uint32_t word[4], outstanding = 1, rv;
  check(ue ? HARQGEN_OK : HARQGEN_ERROR);

  check(harqgen_strobe(ue, 10, 0));
  check(harqgen_word_parse(HARQGEN_INPUT, "grant ndi=1 mcs=10 n_rb=6", word));
  check(harqgen_push(ue, word));
  while (outstanding) {
    check(harqgen_step(ue));
    while (check(harqgen_pop(ue, word)) == HARQGEN_OK) {
      if (strcmp(harqgen_word_text(HARQGEN_OUTPUT, word, "event"), "pusch") == 0) {
        check(harqgen_word_get(HARQGEN_OUTPUT, word, "rv", &rv));
        printf("%s: rv %u\n", harqgen_word_text(HARQGEN_OUTPUT, word, "time"), (unsigned)rv);
      }
    }
    check(harqgen_read_state(ue, "outstanding", &outstanding));
  }
  harqgen_free(ue);
  return 0;
}
