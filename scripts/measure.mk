# Synthesis, benchmarks and the test of a release. The Makefile includes this.

BENCH_CONFIG ?= examples/fixed_fdd.toml
INSTALL_OPTIONS ?= --debug
TARGET_DIR := $(abspath $(or $(CARGO_TARGET_DIR),target))
VENVS := $(TARGET_DIR)/venvs
# One choice of packages for both commands, so that they share one build.
BENCH_BUILD := --locked --profile $(PROFILE:release=bench) --package harqgen --package harqgen-bench

.PHONY: ice40-tools synth-tools test-synth lint-measure bench test-release

lint: lint-measure
test: ice40-tools

ice40-tools:
	@scripts/install-pinned ice40

synth-tools: tools
	@scripts/install-pinned synth
	@echo 'For --target ecp5, add $(VENVS)/synth/bin to the end of the PATH.'

test-synth: synth-tools
	PATH="$(VENVS)/synth/bin:$$PATH" cargo test --locked --package harqgen --test all synth:: -- --ignored

lint-measure:
	@scripts/install-tools shellcheck
	@scripts/install-pinned lint
	shellcheck scripts/install-pinned scripts/test-release
	"$(VENVS)/lint/bin/ruff" format --no-cache --check testbench/benches
	"$(VENVS)/lint/bin/ruff" check --no-cache testbench/benches
	cd testbench/benches && "$(VENVS)/lint/bin/mypy" --cache-dir "$(TARGET_DIR)/mypy" summary

bench: export HARQGEN_CACHE ?= $(TARGET_DIR)/simulators
bench: tools
	@scripts/install-pinned bench
	rm -f "$(TARGET_DIR)/bench/summary.json"
	cargo build $(BENCH_BUILD) --bins --bench speed
	CRITERION_HOME="$(TARGET_DIR)/bench/criterion" cargo bench $(BENCH_BUILD) --bench speed
	$(BUILT)/harqgen-bench --program $(BUILT)/harqgen --python "$(VENVS)/bench/bin/python" \
		--config "$(BENCH_CONFIG)" --out "$(TARGET_DIR)/bench"

test-release: tools
	@scripts/install-tools git
	scripts/test-release $(INSTALL_OPTIONS)
