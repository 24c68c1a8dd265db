# `make` generates a block and co-simulates it; `make test` runs every check but the long ones.

CONFIG ?= examples/programmable.toml
OUT ?= harqgen-out
PROFILE ?= release
BUILT := "$${CARGO_TARGET_DIR:-target}/$(PROFILE:dev=debug)"
HARQGEN := cargo run --locked --quiet --package harqgen --

.PHONY: all simulators tools lint test signoff test-slurm lib rtl docs clean

all: simulators
	cargo build --locked --package harqgen
	$(HARQGEN) generate "$(CONFIG)" -o "$(OUT)/rtl"
	$(HARQGEN) cosim "$(CONFIG)" --rtl "$(OUT)/rtl" --out "$(OUT)"

simulators:
	@scripts/install-tools verilator yosys iverilog g++ zlib1g-dev

tools: simulators
	@scripts/install-tools opensta qflow-tech-osu018
	@scripts/install-python-tools

lint: tools
	@scripts/install-tools shellcheck
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	cd rtl && verilator --lint-only -Wall -f harq.f
	shellcheck .ci/run scripts/install-* testbench/slurm/test
	target/venv/bin/ruff format --no-cache --check cli/tests/consumers
	target/venv/bin/ruff check --no-cache cli/tests/consumers
	target/venv/bin/mypy --strict --cache-dir target/mypy cli/tests/consumers

test: lint
	cargo test --locked

signoff: tools
	$(HARQGEN) signoff --out "$(OUT)/signoff"

test-slurm: tools
	@scripts/install-tools slurm-wlm munge iproute2
	cargo build --locked --package harqgen
	testbench/slurm/test "$${CARGO_TARGET_DIR:-target}/debug/harqgen"

lib:
	cargo build --locked --profile $(PROFILE) --package harqgen-capi
	install -D -m 644 -t "$(OUT)/lib" $(BUILT)/libharqgen.a $(BUILT)/libharqgen.so

rtl:
	$(HARQGEN) generate examples/programmable.toml -o rtl

docs: tools
	HARQGEN_WRITE_DOCS=1 cargo test --locked --package harqgen-testbench reference
	$(HARQGEN) chart examples/tdd1.toml examples/tdd1.csv -o docs/chart.svg

clean:
	cargo clean

include scripts/measure.mk
