# Synthesis, benchmarks and the test of a release. The Makefile includes this.

BENCH_CONFIG ?= examples/fixed_fdd.toml
INSTALL_OPTIONS ?= --debug
# One choice of packages for both commands, so that they share one build.
BENCH_BUILD := --locked --profile $(PROFILE:release=bench) --package harqgen --package harqgen-bench

.PHONY: synth-tools test-synth bench test-release

synth-tools: tools
	@scripts/install-pinned synth
	@echo 'For --target ecp5, add $(VENVS)/synth/bin to the end of the PATH.'

test-synth: synth-tools
	PATH="$(VENVS)/synth/bin:$$PATH" cargo test --locked --package harqgen --test all synth:: -- --ignored

bench: export HARQGEN_CACHE ?= $(TARGET_DIR)/simulators
bench: simulators
	@scripts/install-pinned bench
	rm -f "$(TARGET_DIR)/bench/summary.json"
	cargo build $(BENCH_BUILD) --bins --bench speed --bench check
	CRITERION_HOME="$(TARGET_DIR)/bench/criterion" cargo bench $(BENCH_BUILD) --bench speed
	$(BUILT)/harqgen-bench --program $(BUILT)/harqgen --python "$(VENVS)/bench/bin/python" \
		--config "$(BENCH_CONFIG)" --out "$(TARGET_DIR)/bench"
	cargo bench $(BENCH_BUILD) --bench check

test-release: tools
	@scripts/install-tools git
	PROFILE=$(if $(INSTALL_OPTIONS),dev,release) scripts/test-release $(INSTALL_OPTIONS)
