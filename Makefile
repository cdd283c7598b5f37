CARGO ?= cargo
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)
INSTALL := $(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends
PYTHON := target/python/bin

.PHONY: run test test-python test-browser build setup lint wheel bench deb

## Run the headline model.
run: build
	$(CARGO) run --release --locked --quiet -- run models/beam.toml

test: setup
	$(CARGO) test --release --locked --workspace --exclude karb-python
	$(MAKE) test-python

## The Python tests, on the wheel as it is installed.
test-python: wheel
	$(PYTHON)/pip install --quiet --disable-pip-version-check --force-reinstall --no-deps target/wheels/karb-*.whl
	$(PYTHON)/pytest --quiet -p no:cacheprovider python/tests

## The pages in Chromium, which must be installed.
test-browser: build $(PYTHON)/.ready
	$(PYTHON)/pytest --quiet -p no:cacheprovider tests/browser

## Build target/wheels/karb-*.whl.
wheel: setup $(PYTHON)/.ready
	rm -f target/wheels/karb-*.whl
	$(PYTHON)/maturin build --release --out target/wheels

$(PYTHON)/.ready: python/requirements-dev.txt
	python3 -c 'import ensurepip' 2>/dev/null || { $(SUDO) apt-get update -qq && $(INSTALL) python3-venv; }
	python3 -m venv target/python
	$(PYTHON)/pip install --quiet --disable-pip-version-check -r $<
	touch $@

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
		$(INSTALL) $$missing; \
	fi

lint: setup $(PYTHON)/.ready
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(PYTHON)/ruff check .
	$(PYTHON)/ruff format --check .
	$(PYTHON)/mypy

bench: setup
	$(CARGO) bench --locked --bench kernels

## Build target/karb_VERSION_ARCH.deb.
deb: build
	scripts/deb.sh
