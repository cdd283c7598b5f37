CARGO ?= cargo
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)

.PHONY: run test build setup lint bench deb

## Run the headline model.
run: build
	$(CARGO) run --release --locked --quiet -- run models/beam.toml

test: setup
	$(CARGO) test --release --locked --workspace

build: setup
	$(CARGO) build --release --locked

## Install what is missing: a C compiler, and Gmsh unless GMSH_LIB_DIR names one.
setup:
	@missing=""; \
	command -v cc >/dev/null || missing="build-essential"; \
	[ -n "$$GMSH_LIB_DIR" ] || ls /usr/lib/*-linux-gnu/libgmsh.so.4.* /usr/local/lib/libgmsh.so.4.* 2>/dev/null | grep -q . \
		|| missing="$$missing libgmsh-dev"; \
	if [ -n "$$missing" ]; then \
		echo "Installing $$missing"; \
		$(SUDO) apt-get update -qq; \
		$(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $$missing; \
	fi

lint: setup
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings

bench: setup
	$(CARGO) bench --locked --bench kernels

## Build target/karb_VERSION_ARCH.deb.
deb: build
	scripts/deb.sh
