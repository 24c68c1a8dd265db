// Replays the recording on standard input. Only the loop is timed, with all inputs in memory.

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <iostream>
#include <string>
#include <type_traits>
#include <vector>

#include "Vdut.h"
#include "inputs.h"
#include "verilated.h"

namespace {

struct Inputs {
#define DECLARE(name) std::remove_reference_t<decltype(Vdut::name)> name;
  EACH_INPUT(DECLARE)
};

template <typename Narrow>
void parse(const std::string& digits, Narrow& value) {
  value = static_cast<Narrow>(std::stoul(digits, nullptr, 16));
}

template <std::size_t WORDS>
void parse(const std::string& digits, VlWide<WORDS>& value) {
  const std::string padded = std::string(8 * WORDS - digits.size(), '0') + digits;
  for (std::size_t word = 0; word < WORDS; ++word) {
    parse(padded.substr(8 * (WORDS - 1 - word), 8), value[word]);
  }
}

std::vector<Inputs> read_recording() {
  std::ios::sync_with_stdio(false);
  std::string text;
  std::getline(std::cin, text);
  std::vector<Inputs> clocks;
  for (Inputs inputs;; clocks.push_back(inputs)) {
#define READ(name)                         \
  if (!(std::cin >> text)) return clocks; \
  parse(text, inputs.name);
    EACH_INPUT(READ)
  }
}

}  // namespace

int main() {
  const std::vector<Inputs> clocks = read_recording();
  VerilatedContext context;
  context.threads(1);
  Vdut top(&context, "");
  uint32_t checksum = 0;

  const auto started = std::chrono::steady_clock::now();
  for (const Inputs& inputs : clocks) {
#define APPLY(name) top.name = inputs.name;
    EACH_INPUT(APPLY)
    top.stage_i = top.clk_i = 0;
    top.eval();
    top.stage_i = top.clk_i = 1;
    top.eval();
    if (inputs.rst_ni && inputs.out_ready_i && top.out_valid_o) {
      checksum = 31 * checksum + top.out_data_o[0];
    }
  }
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - started;
  std::printf("replayed %zu %u %.9f\n", clocks.size(), checksum, took.count());
}
