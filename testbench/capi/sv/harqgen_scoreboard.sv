// Follows a block's pins with the golden model, and checks its output words and APB replies.
//
// The ports have the names of the generated top module, so that this attaches it:
//   bind harq_top harqgen_scoreboard #(.CONFIG("harq.toml")) u_scoreboard (.*);
// Checks begin with the first reset. After a difference they pause until the next one.

module harqgen_scoreboard
  import harqgen_dpi_pkg::*;
#(
  // The path of the block's configuration file.
  parameter string CONFIG = "harq.toml"
) (
  input logic         clk_i,
  input logic         rst_ni,
  input logic         tti_i,
  input logic [9:0]   sfn_i,
  input logic [3:0]   subframe_i,
  input logic         in_valid_i,
  input logic         in_ready_o,
  input logic [127:0] in_data_i,
  input logic         out_valid_o,
  input logic         out_ready_i,
  input logic [127:0] out_data_o,
  // Tie low if the block lacks it. A missing word then shows at the next word, or at the end.
  input logic         idle_o,
  // Tie low if the block lacks it. Every strobe then counts as served.
  input logic [15:0]  error_o,
  input logic         psel_i,
  input logic         penable_i,
  input logic         pwrite_i,
  input logic [11:0]  paddr_i,
  input logic [31:0]  pwdata_i,
  input logic [3:0]   pstrb_i,
  input logic         pready_o,
  input logic [31:0]  prdata_o,
  input logic         pslverr_o
);

  // What these two registers read depends on the clock, which the model lacks.
  localparam logic [11:0] ADDR_CONTROL = 12'h008;
  localparam logic [11:0] ADDR_ERROR = 12'h00C;

  chandle model;
  initial begin
    model = harqgen_from_file(CONFIG);
    if (model == null) harqgen_check(HARQGEN_ERROR);
  end

  int unsigned matched = 0;  // Output words that were right.
  int unsigned differences = 0;
  bit checking_q = 1'b0;
  bit refused_q = 1'b0;  // An output word was offered, and not taken.
  logic [127:0] refused_word_q;

  // A strobe reaches the model one clock late, when error_o says whether it was ignored. So does a
  // transfer, which stays behind a strobe of its own clock.
  bit strobe_q = 1'b0, transfer_q = 1'b0;
  bit serving_q = 1'b0;  // The block had not rested since the strobe before, so it may ignore one.
  logic [9:0] sfn_q;
  logic [3:0] subframe_q, pstrb_q;
  logic pwrite_q, pslverr_q;
  logic [11:0] paddr_q;
  logic [31:0] pdata_q;

  logic overrun, unused_errors;
  assign overrun = error_o[0];
  assign unused_errors = ^error_o[15:1];

  function automatic string describe(logic [127:0] word);
    return $sformatf("%s (%h)", harqgen_word_text(HARQGEN_OUTPUT, word, ""), word);
  endfunction

  // Each of these three returns what differs, or "".
  function automatic string follow_transfer();
    int unsigned value = pdata_q;
    int status;
    if (pwrite_q) status = harqgen_write_register(model, 32'(paddr_q), pdata_q, 32'(pstrb_q));
    else status = harqgen_read_register(model, 32'(paddr_q), value);
    harqgen_check(status);
    if (pslverr_q !== (status == HARQGEN_REFUSED)) begin
      return $sformatf("pslverr_o is %b at 'h%h", pslverr_q, paddr_q);
    end
    if (pwrite_q || pslverr_q || paddr_q inside {ADDR_CONTROL, ADDR_ERROR}) return "";
    if (pdata_q === value) return "";
    return $sformatf("prdata_o is 'h%h at 'h%h, not 'h%h", pdata_q, paddr_q, value);
  endfunction

  function automatic string missing_word();
    harqgen_word_t expected;
    int status = harqgen_pop(model, expected);
    harqgen_check(status);
    if (status == HARQGEN_EMPTY) return "";
    return {"a word is missing\n  model: ", describe(expected)};
  endfunction

  function automatic string wrong_word();
    harqgen_word_t expected;
    int status = harqgen_pop(model, expected);
    harqgen_check(status);
    if (status == HARQGEN_EMPTY) return {"a word is not expected\n  block: ", describe(out_data_o)};
    if (out_data_o === expected) return "";
    return {"a word differs\n  model: ", describe(expected), "\n  block: ", describe(out_data_o)};
  endfunction

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      // A reset at time 0 may come before the model, which then starts from one anyway.
      if (model != null) harqgen_check(harqgen_reset(model));
      checking_q <= 1'b1;
      {refused_q, strobe_q, transfer_q, serving_q} <= '0;
    end else if (checking_q) begin
      automatic string difference = "";
      automatic bit opened = strobe_q && !(serving_q && overrun);

      if (opened) harqgen_check(harqgen_strobe(model, 32'(sfn_q), 32'(subframe_q)));
      if (transfer_q) difference = follow_transfer();
      if (difference == "" && idle_o) difference = missing_word();
      if (difference == "" && in_valid_i && in_ready_o) begin
        if (harqgen_push(model, in_data_i) != HARQGEN_OK) begin
          difference = {"an input word was taken, but ", harqgen_last_error()};
        end
      end
      if (difference == "" && $isunknown(out_valid_o)) difference = "out_valid_o is unknown";
      if (difference == "" && refused_q && (!out_valid_o || out_data_o !== refused_word_q)) begin
        difference = {"a word did not wait to be taken\n  block: ", describe(refused_word_q)};
      end
      if (difference == "" && out_valid_o && out_ready_i) begin
        difference = wrong_word();
        if (difference == "") matched <= matched + 1;
      end
      if (difference != "") begin
        $error("harqgen: %s", difference);
        differences <= differences + 1;
        checking_q <= 1'b0;
      end

      serving_q <= (serving_q || opened && subframe_q <= 4'd9) && !in_ready_o && !idle_o;
      {refused_q, refused_word_q} <= {out_valid_o && !out_ready_i, out_data_o};
      {strobe_q, sfn_q, subframe_q} <= {tti_i, sfn_i, subframe_i};
      transfer_q <= psel_i && penable_i && pready_o;
      {pwrite_q, paddr_q, pstrb_q, pslverr_q} <= {pwrite_i, paddr_i, pstrb_i, pslverr_o};
      pdata_q <= pwrite_i ? pwdata_i : prdata_o;
    end
  end

  string left = "";
  final begin
    if (checking_q) left = missing_word();
    if (left != "") $error("harqgen: at the end, %s", left);
    $display("%m: %0d words matched, %0d differences", matched, differences + 32'(left != ""));
    harqgen_free(model);
  end

endmodule
