/* The golden model of a harqgen block, as the block's ports show it.
 *
 * Later versions may add functions, constants, events, fields and names of state. What is here
 * keeps its meaning. Of the debug words and the state, only "buffer", "timing", "error", "irq"
 * and "outstanding" are sure to stay.
 *
 * A word is four uint32_t, lowest bits first, as DPI-C passes a bit [127:0].
 * Models share nothing, and each may be used by one thread at a time.
 * A call that fails leaves its results unwritten, and harqgen_last_error says why.
 * A null pointer is such a failure.
 */

#ifndef HARQGEN_H
#define HARQGEN_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What the functions of type int return. Every negative value is a failure. */
enum {
  HARQGEN_ERROR = -1,
  HARQGEN_OK = 0,
  HARQGEN_EMPTY = 1,  /* No output word is waiting. */
  HARQGEN_REFUSED = 2 /* The block answers this transfer with pslverr_o. */
};

/* The stream that a word belongs to. */
enum { HARQGEN_INPUT = 0, HARQGEN_OUTPUT = 1 };

typedef struct harqgen_model harqgen_model;

/* The version of the library, such as "0.1.0". */
const char *harqgen_version(void);

/* The cause and remedy of this thread's last failure, or "". Valid until its next failure. */
const char *harqgen_last_error(void);

/* A block just after a reset, from a TOML configuration; NULL on failure. */
harqgen_model *harqgen_from_text(const char *toml);
harqgen_model *harqgen_from_file(const char *path);

/* Ends a model. NULL is allowed. */
void harqgen_free(harqgen_model *model);

/* The reset pin: forgets the time, all work, the registers and any word not yet popped. */
int harqgen_reset(harqgen_model *model);

/* The strobe: ends the open subframe and opens this one. The first after a reset only sets the
 * time. As in the block, a jump or a subframe of 10 to 15 sets a sticky error. */
int harqgen_strobe(harqgen_model *model, uint32_t sfn, uint32_t subframe);

/* The strobe for the subframe after the open one. Fails until the time is set. */
int harqgen_step(harqgen_model *model);

/* Takes an input word of the open subframe. Fails until the time is set.
 * A word that is not allowed is no failure: it causes a `rejected` output word. */
int harqgen_push(harqgen_model *model, const uint32_t word[4]);

/* Gives the oldest output word, or HARQGEN_EMPTY. Any push or strobe may add several. */
int harqgen_pop(harqgen_model *model, uint32_t word[4]);

/* APB transfers, or HARQGEN_REFUSED with a value of 0. `lanes` is pstrb_i.
 * In a fixed block, a write to the register `error` stands for error_clear_i. */
int harqgen_read_register(harqgen_model *model, uint32_t address, uint32_t *value);
int harqgen_write_register(harqgen_model *model, uint32_t address, uint32_t value, uint32_t lanes);

/* The word that the debug port shows at `address`. */
int harqgen_read_debug(harqgen_model *model, uint32_t address, uint32_t word[4]);

/* One field of the state: "timing.now", "cell[0].tb[0].process[4].buffer.tx_nb",
 * "error.time_jump", "irq", or "outstanding", which is 1 while any work is. */
int harqgen_read_state(harqgen_model *model, const char *name, uint32_t *value);

/* Builds a word from text such as "grant mcs=10 rnti=sps". Other fields take their defaults;
 * a grant's `control` and `space` follow from its format and RNTI, as in a trace. */
int harqgen_word_parse(int stream, const char *text, uint32_t word[4]);

/* Writes and reads the bits of one field. A value outside the field's range fails. */
int harqgen_word_set(int stream, uint32_t word[4], const char *field, uint32_t value);
int harqgen_word_get(int stream, const uint32_t word[4], const char *field, uint32_t *value);

/* One field as harqgen_word_parse spells it; for "event" the event's name; for "" the whole word.
 * Returns "" on failure. Valid until this thread calls the function again. */
const char *harqgen_word_text(int stream, const uint32_t word[4], const char *field);

#ifdef __cplusplus
}
#endif

#endif
