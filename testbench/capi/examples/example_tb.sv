// Drives the block of `harqgen init` at random, and leaves the checking to the bound scoreboard.

module example_tb;
  import harqgen_dpi_pkg::*;

  localparam int SUBFRAMES = 5000;
  localparam int CYCLE = 10240;
  localparam logic [11:0] ADDR_CONTROL = 12'h008;
  localparam logic [11:0] ADDR_ERROR = 12'h00C;
  localparam logic [11:0] ADDR_MAC = 12'h100;

  logic clk_i = 1'b0, rst_ni = 1'b0, tti_i = 1'b0, in_valid_i = 1'b0, out_ready_i = 1'b0;
  logic [9:0] sfn_i;
  logic [3:0] subframe_i, pstrb_i;
  logic [127:0] in_data_i, out_data_o, unused_debug_word;
  logic in_ready_o, out_valid_o, idle_o, unused_debug_valid, unused_irq;
  logic [15:0] unused_errors;
  logic psel_i = 1'b0, penable_i = 1'b0, pwrite_i, unused_pready, unused_pslverr;
  logic [11:0] paddr_i;
  logic [31:0] pwdata_i, unused_prdata;

  harq_top u_top (
    .dbg_addr_i (12'd0),
    .dbg_valid_o(unused_debug_valid),
    .dbg_data_o (unused_debug_word),
    .error_o    (unused_errors),
    .irq_o      (unused_irq),
    .pprot_i    (3'd0),
    .pready_o   (unused_pready),
    .prdata_o   (unused_prdata),
    .pslverr_o  (unused_pslverr),
    .*
  );

  bind harq_top harqgen_scoreboard #(.CONFIG("harq.toml")) u_scoreboard (.*);

  int now = CYCLE - 100;
  bit phich_due[10];  // By subframe number.

  function automatic bit once_in(int unsigned times);
    return $urandom_range(times - 1) == 0;
  endfunction

  // One clock, in which an output word may be taken.
  task automatic clock;
    out_ready_i = once_in(2);
    #5;
    if (out_valid_o && out_ready_i) begin
      if (harqgen_word_text(HARQGEN_OUTPUT, out_data_o, "event") == "phich_due") begin
        int unsigned air_time;
        harqgen_check(harqgen_word_get(HARQGEN_OUTPUT, out_data_o, "time", air_time));
        phich_due[air_time%16] = 1'b1;
      end
    end
    clk_i = 1'b1;
    #5 clk_i = 1'b0;
  endtask

  task automatic offer(harqgen_word_t word);
    {in_valid_i, in_data_i} = {1'b1, word};
    while (!in_ready_o) clock();
    clock();
    in_valid_i = 1'b0;
  endtask

  task automatic strobe(int count);
    {tti_i, sfn_i, subframe_i} = {1'b1, 10'(count / 10), 4'(count % 10)};
    clock();
    tti_i = 1'b0;
  endtask

  task automatic transfer(logic write, logic [11:0] address, logic [31:0] value, logic [3:0] lanes);
    {psel_i, pwrite_i, paddr_i, pwdata_i, pstrb_i} = {1'b1, write, address, value, lanes};
    clock();
    penable_i = 1'b1;
    clock();
    {psel_i, penable_i} = 2'b00;
  endtask

  // Sets maxHARQ-Tx, from the next strobe on.
  task automatic reconfigure;
    transfer(1'b1, ADDR_MAC, $urandom_range(8, 1), 4'b0001);
    transfer(1'b0, ADDR_MAC, 32'd0, 4'b0000);
    transfer(1'b1, ADDR_CONTROL, 32'd1, 4'b1111);
  endtask

  task automatic reset;
    rst_ni = 1'b0;
    clock();
    rst_ni = 1'b1;
    if (once_in(2)) reconfigure();
    strobe(now);
  endtask

  task automatic offer_events;
    harqgen_word_t word;
    if (once_in(4)) begin
      harqgen_check(harqgen_word_parse(HARQGEN_INPUT, "grant rb_start=20 n_rb=6", word));
      harqgen_check(harqgen_word_set(HARQGEN_INPUT, word, "ndi", $urandom_range(1)));
      harqgen_check(harqgen_word_set(HARQGEN_INPUT, word, "mcs", $urandom_range(31)));
      offer(word);
    end
    // The block must reject a PHICH that is not due.
    if (phich_due[now%10] || once_in(20)) begin
      harqgen_check(harqgen_word_parse(HARQGEN_INPUT, "phich", word));
      harqgen_check(harqgen_word_set(HARQGEN_INPUT, word, "ack", 32'(once_in(3))));
      offer(word);
    end
    phich_due[now%10] = 1'b0;
  endtask

  initial begin
    reset();
    repeat (SUBFRAMES) begin
      while (!in_ready_o) clock();
      offer_events();
      if (once_in(50)) reconfigure();
      if (once_in(50)) transfer(1'b0, 12'($urandom), 32'd0, 4'b0000);
      if (once_in(50)) transfer(1'b1, ADDR_ERROR, '1, 4'b1111);
      now += once_in(200) ? 1000 : 1;
      strobe(now);
      // An overrun, which the block ignores; and a reset in the middle of its work.
      if (once_in(100)) strobe(now + 1);
      if (once_in(200)) begin
        repeat ($urandom_range(20)) clock();
        reset();
      end
    end
    repeat (100) clock();
    if (!idle_o) $fatal(1, "the block is still at work");
    $finish;
  end

endmodule
