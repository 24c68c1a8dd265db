// The harqgen C library over DPI-C. harqgen.h describes each function.

package harqgen_dpi_pkg;

  typedef bit [127:0] harqgen_word_t;

  typedef enum int {
    HARQGEN_ERROR   = -1,
    HARQGEN_OK      = 0,
    HARQGEN_EMPTY   = 1,
    HARQGEN_REFUSED = 2
  } harqgen_status_e;

  typedef enum int {
    HARQGEN_INPUT  = 0,
    HARQGEN_OUTPUT = 1
  } harqgen_stream_e;

  import "DPI-C" function string harqgen_version();
  import "DPI-C" function string harqgen_last_error();

  import "DPI-C" function chandle harqgen_from_text(string toml);
  import "DPI-C" function chandle harqgen_from_file(string path);
  import "DPI-C" function void harqgen_free(chandle model);

  import "DPI-C" function int harqgen_reset(chandle model);
  import "DPI-C" function int harqgen_strobe(
    chandle model, int unsigned sfn, int unsigned subframe);
  import "DPI-C" function int harqgen_step(chandle model);
  import "DPI-C" function int harqgen_push(chandle model, harqgen_word_t word);
  import "DPI-C" function int harqgen_pop(chandle model, output harqgen_word_t word);

  import "DPI-C" function int harqgen_read_register(
    chandle model, int unsigned address, output int unsigned value);
  import "DPI-C" function int harqgen_write_register(
    chandle model, int unsigned address, int unsigned value, int unsigned lanes);
  import "DPI-C" function int harqgen_read_debug(
    chandle model, int unsigned address, output harqgen_word_t word);
  import "DPI-C" function int harqgen_read_state(
    chandle model, string name, output int unsigned value);

  import "DPI-C" function int harqgen_word_parse(
    int stream, string text, output harqgen_word_t word);
  import "DPI-C" function int harqgen_word_set(
    int stream, inout harqgen_word_t word, input string field, int unsigned value);
  import "DPI-C" function int harqgen_word_get(
    int stream, harqgen_word_t word, string field, output int unsigned value);
  import "DPI-C" function string harqgen_word_text(int stream, harqgen_word_t word, string field);

  // Ends the simulation with the library's message if `status` is a failure.
  function automatic void harqgen_check(int status);
    if (status <= HARQGEN_ERROR) $fatal(1, "harqgen: %s", harqgen_last_error());
  endfunction

endpackage
