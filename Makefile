# `make` generates a block and co-simulates it; `make test` runs every check but the long ones.

CONFIG ?= examples/programmable.toml
OUT ?= harqgen-out
PROFILE ?= release
TARGET_DIR := $(abspath $(or $(CARGO_TARGET_DIR),target))
BUILT := "$(TARGET_DIR)/$(PROFILE:dev=debug)"
VENVS := $(TARGET_DIR)/venvs
RUFF := "$(VENVS)/test/bin/ruff"
MYPY := "$(VENVS)/test/bin/mypy" --cache-dir "$(TARGET_DIR)/mypy"
HARQGEN := cargo run --locked --quiet --package harqgen --

.PHONY: all simulators tools lint test signoff test-slurm lib rtl docs clean

all: simulators
	cargo build --locked --package harqgen
	$(HARQGEN) generate "$(CONFIG)" -o "$(OUT)/rtl"
	$(HARQGEN) cosim "$(CONFIG)" --rtl "$(OUT)/rtl" --out "$(OUT)"

simulators:
	@scripts/install-tools verilator yosys iverilog g++ zlib1g-dev

tools: simulators
	@scripts/install-pinned test

lint: tools
	@scripts/install-tools shellcheck
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	cd rtl && verilator --lint-only -Wall -f harq.f
	shellcheck .ci/run scripts/install-* scripts/test-release testbench/slurm/test
	$(RUFF) format --no-cache --check cli/tests/consumers testbench/benches
	$(RUFF) check --no-cache cli/tests/consumers testbench/benches
	$(MYPY) --strict cli/tests/consumers
	cd testbench/benches && $(MYPY) summary

test: lint
	cargo test --locked

signoff: simulators
	$(HARQGEN) signoff --out "$(OUT)/signoff"

test-slurm: simulators
	@scripts/install-tools slurm-wlm munge iproute2
	cargo build --locked --package harqgen
	testbench/slurm/test "$(TARGET_DIR)/debug/harqgen"

lib:
	cargo build --locked --profile $(PROFILE) --package harqgen-capi
	install -D -m 644 -t "$(OUT)/lib" $(BUILT)/libharqgen.a $(BUILT)/libharqgen.so

rtl:
	$(HARQGEN) generate examples/programmable.toml -o rtl

docs: simulators
	HARQGEN_WRITE_DOCS=1 cargo test --locked --package harqgen-testbench reference
	$(HARQGEN) chart examples/tdd1.toml examples/tdd1.csv -o docs/chart.svg

clean:
	cargo clean

include scripts/measure.mk
