// Calls the imports that neither the scoreboard nor the example uses.

module dpi_calls;
  import harqgen_dpi_pkg::*;

  initial begin
    automatic chandle model = harqgen_from_text("[[cell]]\nduplex = 'fdd'");
    harqgen_word_t timing;
    int unsigned now;
    harqgen_check(harqgen_strobe(model, 2, 9));
    harqgen_check(harqgen_step(model));
    harqgen_check(harqgen_read_state(model, "timing.now", now));
    harqgen_check(harqgen_read_debug(model, 'h800, timing));
    $display("harqgen %s is at %0h and shows %0h", harqgen_version(), now, timing);
    harqgen_free(model);
  end

endmodule

bind harq_top dpi_calls u_calls ();
