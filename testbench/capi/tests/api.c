/* Every function of the header, from C. Prints the library's version if all is well. */

#include "harqgen.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))
#define OK(call) EXPECT((call) == HARQGEN_OK)
#define SAID(text) (strstr(harqgen_last_error(), text) != NULL)
#define FAILS(call, text) EXPECT((call) == HARQGEN_ERROR && SAID(text))

enum { ADDR_IDENTITY = 0x000, ADDR_CONTROL = 0x008, ADDR_ERROR = 0x00C, ADDR_MAC = 0x100 };
enum { DEBUG_TIMING = 0x800 };

static const char FDD[] = "[[cell]]\nduplex = 'fdd'\n";

static void fail(int line, const char *condition) {
  fprintf(stderr, "line %d: %s\n%s\n", line, condition, harqgen_last_error());
  exit(1);
}

static uint32_t state(harqgen_model *model, const char *name) {
  uint32_t value;
  OK(harqgen_read_state(model, name, &value));
  return value;
}

static void push(harqgen_model *model, const char *text) {
  uint32_t word[4];
  OK(harqgen_word_parse(HARQGEN_INPUT, text, word));
  OK(harqgen_push(model, word));
}

static int shows(const uint32_t word[4], const char *field, const char *text) {
  return strcmp(harqgen_word_text(HARQGEN_OUTPUT, word, field), text) == 0;
}

/* How many PUSCH follow one grant that is never acknowledged. */
static int transmissions(harqgen_model *model) {
  uint32_t word[4];
  int count = 0;
  push(model, "grant ndi=1");
  for (int subframe = 0; subframe < 100; subframe++) OK(harqgen_step(model));
  while (harqgen_pop(model, word) == HARQGEN_OK) count += shows(word, "event", "pusch");
  return count;
}

static void bad_configurations_name_their_place(void) {
  EXPECT(strcmp(harqgen_last_error(), "") == 0);
  EXPECT(!harqgen_from_text("[[cell]]\nduplx = 'fdd'") && SAID("<text>:2") && SAID("`duplex`?"));
  EXPECT(!harqgen_from_text("\xff\xfe") && SAID("<text>:1"));
  EXPECT(!harqgen_from_file("missing.toml") && SAID("missing.toml: cannot read it"));
}

static void words_are_built_and_read_by_name(void) {
  uint32_t word[4], value = 77;
  /* A grant to the temporary C-RNTI is in the common search space, code 1, by default. */
  OK(harqgen_word_parse(HARQGEN_INPUT, "grant rnti=tc", word));
  EXPECT(word[1] >> 29 == 1);
  OK(harqgen_word_parse(HARQGEN_INPUT, "grant space=ue rnti=tc", word));
  EXPECT(word[1] >> 29 == 0);
  /* The bits are those of the reference page. */
  OK(harqgen_word_parse(HARQGEN_INPUT, " grant  mcs=10\trb_start=20 mcs2=3 dai=2 ", word));
  EXPECT(word[0] == 0x01140001 && (word[1] & 0xFFFF) == 0x040A && word[2] == 0x300 && !word[3]);
  OK(harqgen_word_set(HARQGEN_INPUT, word, "mcs", 31));
  FAILS(harqgen_word_set(HARQGEN_INPUT, word, "mcs", 32), "0 to 31");
  FAILS(harqgen_word_set(HARQGEN_INPUT, word, "rnti", 99), "a position");
  FAILS(harqgen_word_get(HARQGEN_INPUT, word, "msc", &value), "`mcs`?");
  FAILS(harqgen_word_get(7, word, "mcs", &value), "no stream 7");
  FAILS(harqgen_word_parse(HARQGEN_INPUT, "pusch", word), "no event `pusch`");
  FAILS(harqgen_word_parse(HARQGEN_INPUT, "", word), "no event");
  FAILS(harqgen_word_parse(HARQGEN_INPUT, "grant mcs", word), "field=value");
  FAILS(harqgen_word_parse(HARQGEN_INPUT, "grant n_rb=0", word), "1 to 110");
  FAILS(harqgen_word_parse(HARQGEN_INPUT, "idle mcs=1", word), "no field");
  EXPECT(value == 77);
  OK(harqgen_word_get(HARQGEN_INPUT, word, "mcs", &value));
  EXPECT(value == 31);
  word[0] = 63;
  EXPECT(shows(word, "", "") && SAID("kind 63"));
}

static void words_wait_in_order_until_a_reset(void) {
  harqgen_model *model = harqgen_from_text(FDD);
  uint32_t word[4] = {0}, value;
  FAILS(harqgen_push(model, word), "no strobe has set the time");
  FAILS(harqgen_step(model), "no strobe has set the time");
  OK(harqgen_strobe(model, 1023, 8));
  push(model, "phich");
  push(model, "grant ndi=1 mcs=7");
  OK(harqgen_step(model));
  OK(harqgen_pop(model, word));
  EXPECT(shows(word, "event", "rejected") && shows(word, "time", "10238"));
  OK(harqgen_pop(model, word));
  EXPECT(shows(word, "event", "pusch") && shows(word, "time", "2") && shows(word, "tx", "new"));

  EXPECT(state(model, "cell[0].tb[0].process[2].buffer.mcs") == 7 && state(model, "outstanding"));
  OK(harqgen_read_debug(model, DEBUG_TIMING, word));
  EXPECT((word[0] & 0x3FFF) == 16 * 1023 + 9 && state(model, "timing.now") == 16 * 1023 + 9);
  FAILS(harqgen_read_state(model, "timing.nov", &value), "`now`?");
  FAILS(harqgen_read_state(model, "cell[3].tb[0].process[0].buffer.mcs", &value), "no state");

  push(model, "phich");
  OK(harqgen_reset(model));
  EXPECT(harqgen_pop(model, word) == HARQGEN_EMPTY && !state(model, "outstanding"));
  FAILS(harqgen_step(model), "no strobe has set the time");
  harqgen_free(model);
}

static void wrong_strobes_set_sticky_errors(void) {
  harqgen_model *model = harqgen_from_file("fixed.toml");
  uint32_t value;
  FAILS(harqgen_strobe(model, 1024, 0), "0 to 1023");
  FAILS(harqgen_strobe(model, 0, 16), "0 to 15");
  OK(harqgen_strobe(model, 5, 0));
  EXPECT(!state(model, "irq"));
  OK(harqgen_strobe(model, 5, 10));
  EXPECT(state(model, "error.bad_time") && !state(model, "error.time_jump"));
  OK(harqgen_strobe(model, 5, 2));
  EXPECT(state(model, "error.time_jump") && state(model, "irq"));
  OK(harqgen_write_register(model, ADDR_ERROR, 0xFFFF, 15));
  EXPECT(!state(model, "irq"));
  EXPECT(harqgen_read_register(model, ADDR_MAC, &value) == HARQGEN_REFUSED && value == 0);
  harqgen_free(model);
}

static void registers_change_only_their_own_model(void) {
  harqgen_model *changed = harqgen_from_text(FDD), *other = harqgen_from_text(FDD);
  uint32_t value;
  OK(harqgen_write_register(changed, ADDR_MAC, 0xFFFFFF02, 1));
  OK(harqgen_write_register(changed, ADDR_CONTROL, 1, 15));
  OK(harqgen_read_register(changed, ADDR_MAC, &value));
  EXPECT(value == 0x402);
  EXPECT(harqgen_write_register(changed, ADDR_IDENTITY, 0, 15) == HARQGEN_REFUSED);
  FAILS(harqgen_write_register(changed, 0x10100, 0, 15), "12 bits");
  OK(harqgen_strobe(changed, 0, 1));
  OK(harqgen_strobe(other, 0, 1));
  EXPECT(transmissions(changed) == 2 && transmissions(other) == 5);
  harqgen_free(changed);
  harqgen_free(other);
}

static void null_is_a_failure(void) {
  harqgen_model *model = harqgen_from_text(FDD);
  uint32_t word[4] = {0};
  EXPECT(!harqgen_from_text(NULL) && SAID("`toml` is null"));
  EXPECT(!harqgen_from_file(NULL) && SAID("`path` is null"));
  FAILS(harqgen_reset(NULL), "`model` is null");
  FAILS(harqgen_push(model, NULL), "`word` is null");
  FAILS(harqgen_read_register(model, 0, NULL), "`value` is null");
  FAILS(harqgen_pop(model, NULL), "`word` is null");
  FAILS(harqgen_read_state(model, NULL, word), "`name` is null");
  FAILS(harqgen_word_set(HARQGEN_INPUT, word, NULL, 0), "`field` is null");
  EXPECT(shows(NULL, "", "") && SAID("`word` is null"));
  harqgen_free(model);
  harqgen_free(NULL);
}

static void *work_alone(void *unused) {
  harqgen_model *model = harqgen_from_text(FDD);
  EXPECT(strcmp(harqgen_last_error(), "") == 0);
  for (uint32_t sfn = 0; sfn < 200; sfn++) {
    OK(harqgen_reset(model));
    FAILS(harqgen_step(model), "no strobe");
    OK(harqgen_strobe(model, sfn, 0));
    EXPECT(transmissions(model) == 5);
  }
  harqgen_free(model);
  return unused;
}

static void threads_have_their_own_models_and_errors(void) {
  pthread_t threads[4];
  FAILS(harqgen_step(NULL), "`model` is null");
  for (int i = 0; i < 4; i++) EXPECT(pthread_create(&threads[i], NULL, work_alone, NULL) == 0);
  for (int i = 0; i < 4; i++) EXPECT(pthread_join(threads[i], NULL) == 0);
  EXPECT(SAID("`model` is null"));
}

int main(void) {
  bad_configurations_name_their_place();
  words_are_built_and_read_by_name();
  words_wait_in_order_until_a_reset();
  wrong_strobes_set_sticky_errors();
  registers_change_only_their_own_model();
  null_is_a_failure();
  threads_have_their_own_models_and_errors();
  puts(harqgen_version());
  return 0;
}
