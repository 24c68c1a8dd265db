// The scoreboard for a block without a register port:
//   bind harq_top harqgen_fixed_scoreboard #(.CONFIG("harq.toml")) u_scoreboard (.*);

module harqgen_fixed_scoreboard #(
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
  input logic         idle_o,
  input logic [15:0]  error_o
);

  harqgen_scoreboard #(.CONFIG(CONFIG)) u_streams (
    .psel_i   (1'b0),
    .penable_i(1'b0),
    .pwrite_i (1'b0),
    .paddr_i  (12'd0),
    .pwdata_i (32'd0),
    .pstrb_i  (4'd0),
    .pready_o (1'b0),
    .prdata_o (32'd0),
    .pslverr_o(1'b0),
    .*
  );

endmodule
