// A fixed block with a scoreboard of its own, which overhears the example's inputs.

module fixed_shadow (
  input logic         clk_i,
  input logic         rst_ni,
  input logic         tti_i,
  input logic [9:0]   sfn_i,
  input logic [3:0]   subframe_i,
  input logic         in_valid_i,
  input logic [127:0] in_data_i,
  input logic         out_ready_i
);

  logic in_ready_o, out_valid_o, idle_o, dbg_valid_o, irq_o, unused_outputs;
  logic [127:0] out_data_o, dbg_data_o;
  logic [15:0] error_o;
  assign unused_outputs = ^{idle_o, dbg_valid_o, dbg_data_o, irq_o};

  fixed_top u_fixed (.dbg_addr_i(12'd0), .error_clear_i(16'hFFFF), .*);

  // As for a user's block that has no idle_o.
  harqgen_fixed_scoreboard #(.CONFIG("fixed.toml")) u_scoreboard (.idle_o(1'b0), .*);

endmodule

bind harq_top fixed_shadow u_shadow (.*);
