# A front for CMake. Each target first installs the Debian packages that it lacks.

BUILD ?= build
PREFIX ?= /usr/local
JOBS ?= $(shell nproc)
CMAKE_FLAGS ?=
CTEST_FLAGS ?=

configure = cmake -S . -B $(BUILD) -G Ninja --log-level=WARNING $(CMAKE_FLAGS)
sources = $(shell find . -path './build*' -prune -o \( -name '*.cpp' -o -name '*.h' \) -print)

.PHONY: all demo build-tests build-sanitized test test-sanitized test-guests soak fuzz bench lint format \
        install install-tgt-module uninstall deb prove-install clean
.NOTPARALLEL:

all:
	@scripts/install-packages build
	@$(configure) >/dev/null
	@cmake --build $(BUILD) -j $(JOBS) --target prostore

demo: all
	@$(BUILD)/prostore demo

build-tests:
	@scripts/install-packages build test
	@$(configure) -DPROSTORE_TESTS=ON >/dev/null
	@cmake --build $(BUILD) -j $(JOBS)

test: build-tests
	@ctest --test-dir $(BUILD) -j $(JOBS) --output-on-failure --no-tests=error $(CTEST_FLAGS)

sanitized = --no-print-directory BUILD=$(BUILD)/sanitized CMAKE_FLAGS='$(CMAKE_FLAGS) -DPROSTORE_SANITIZE=ON'
build-sanitized:
	@$(MAKE) build-tests $(sanitized)

# Simulation is some ten times slower here, so properties get fewer cases, and full-size runs none.
# Nobody packages this build.
test-sanitized:
	@RC_PARAMS="max_success=20 $$RC_PARAMS" $(MAKE) test $(sanitized) \
	  CTEST_FLAGS='-E "^(BuiltinExperiment|RealDrives|Package)\."'

# Not under CTest, which would boot a guest for each test. GTEST_FILTER chooses among them.
test-guests:
	@scripts/install-packages build test guests
	@$(configure) -DPROSTORE_TESTS=ON >/dev/null
	@cmake --build $(BUILD) -j $(JOBS) --target guest_tests
	@tests/guests/image/build >/dev/null
	@$(BUILD)/tests/guests/guest_tests

SOAK_TIME ?= 10min
soak:
	@scripts/install-packages build test
	@$(configure) -DPROSTORE_TESTS=ON >/dev/null
	@cmake --build $(BUILD) -j $(JOBS) --target live_tests
	@PROSTORE_SOAK_TIME=$(SOAK_TIME) $(BUILD)/tests/live_tests --gtest_filter='Soak.*'

FUZZ_SECONDS ?= 60
fuzz:
	@scripts/install-packages build fuzz
	@tests/fuzz/run $(BUILD)/fuzz $(JOBS) $(FUZZ_SECONDS) $(FUZZERS)

bench:
	@scripts/install-packages build bench
	@$(configure) -DPROSTORE_BENCH=ON >/dev/null
	@cmake --build $(BUILD) -j $(JOBS) --target prostore bench_hot_paths bench_live
	@$(BUILD)/bench_hot_paths
	@$(BUILD)/bench_live

lint:
	@scripts/install-packages build test bench lint
	@clang-format --dry-run --Werror $(sources)
	@scripts/lint $(BUILD) $(JOBS)

format:
	@scripts/install-packages lint
	@clang-format -i $(sources)

# tgtd loads modules from one fixed folder, so only a system-wide install puts the module there.
system_wide = $(filter /usr /usr/local,$(abspath $(PREFIX)))
# Not every shell expands the tilde in PREFIX=~/.local.
prefix = $(if $(filter ~ ~/%,$(PREFIX)),$(HOME)$(PREFIX:~%=%),$(PREFIX))

install: all $(if $(system_wide),install-tgt-module)
	DESTDIR='$(DESTDIR)' cmake --install $(BUILD) --prefix '$(prefix)'

install-tgt-module: all
	DESTDIR='$(DESTDIR)' cmake --install $(BUILD) --component tgt

# Not from CMake's list of installed files, which any later install replaces, a test's included.
installed = bin/prostore include/prostore lib/prostore lib/systemd/system/prostore.service \
            lib/systemd/system/prostore-agent@.service share/bash-completion/completions/prostore \
            share/cmake/prostore share/doc/prostore share/man/man1/prostore.1 share/prostore
uninstall:
	cd '$(DESTDIR)$(prefix)/' && rm -rf $(installed)
	$(if $(system_wide),rm -f '$(DESTDIR)/usr/lib/tgt/backing-store/bs_prostore.so')

deb: all
	@scripts/install-packages deb
	@packaging/deb $(BUILD) $(BUILD)

PROOFS ?= package clone
prove-install: $(if $(filter package,$(PROOFS)),all)
	@scripts/install-packages deb prove
	@for proof in $(PROOFS); do packaging/prove $$proof $(BUILD) || exit; done

clean:
	rm -rf $(BUILD)
