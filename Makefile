# Each target sets up the environment that it needs. All take Python 3.11 or later.
PYTHON ?= python3
JOBS ?= auto
PYTEST = -m pytest -n $(JOBS) --maxprocesses 4 --dist loadfile

DEV = .venv
DEMO = .venv-demo
RAPIDS = .venv-rapids
LOWEST = .venv-lowest

# With an NVIDIA driver, RAPIDS for its CUDA release is installed too, and runs on the GPU.
# Override with CUDA=cu12, CUDA=cu13, or CUDA= for none.
CUDA ?= $(shell nvidia-smi 2>/dev/null | sed -nE 's/.*CUDA Version: (1[23]).*/cu\1/p')
comma = ,
WITH_CUDA = $(if $(CUDA),$(comma)$(CUDA))
COMPILER = --group compiler-$(or $(CUDA),cu13)

.PHONY: demo test test-cuda test-rapids test-install test-lowest lint bench

demo: $(DEMO)/.ready
	$(DEMO)/bin/python -m benchmarks.demo $(if $(FILE),"$(FILE)")

test: $(DEV)/.ready
	$(DEV)/bin/python $(PYTEST) --cuda-report

test-cuda: $(DEV)/.ready
	$(DEV)/bin/python $(PYTEST) --cuda-report -m cuda

test-rapids: $(RAPIDS)/.ready
	$(RAPIDS)/bin/python $(PYTEST) --rapids -m "rapids or smoke"

test-lowest: $(LOWEST)/.ready
	$(LOWEST)/bin/python $(PYTEST) -m "$(or $(MARKED),smoke)"

test-install: $(DEV)/.ready
	$(DEV)/bin/python -m pytest tests/install/check_install.py

lint: $(DEV)/.ready
	$(DEV)/bin/ruff check .
	$(DEV)/bin/ruff format --check .
	$(DEV)/bin/mypy
	$(DEV)/bin/lint-imports --no-cache

bench: $(DEV)/.bench-ready
	$(DEV)/bin/python -m benchmarks.cpu.speed
	$(DEV)/bin/python -m benchmarks.cuda

# Any one benchmark, as in `make bench-cpu.truss` or `make bench-cpu.speed ARGS="--variants string"`.
bench-%: $(DEV)/.bench-ready
	$(DEV)/bin/python -m benchmarks.$* $(ARGS)

define environment
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet "pip>=25.1"
	$(@D)/bin/python -m pip install --quiet $(1)
	touch $@
endef

$(DEMO)/.ready: pyproject.toml
	$(call environment,-e ".$(if $(CUDA),[$(CUDA)])")

$(DEV)/.ready: pyproject.toml
	$(call environment,-e ".[dask$(comma)plot$(WITH_CUDA)]" --group dev $(COMPILER))

$(DEV)/.bench-ready: $(DEV)/.ready
	$(call environment,--group bench)

$(RAPIDS)/.ready: pyproject.toml
	$(call environment,-e ".[plot$(comma)$(or $(CUDA),cu13)]" --group test $(COMPILER))

# Each dependency at the lowest version that pyproject.toml allows.
$(LOWEST)/.ready: $(DEV)/.ready
	$(DEV)/bin/uv venv --quiet --clear --python $(DEV)/bin/python $(@D)
	$(DEV)/bin/uv pip install --quiet --python $(@D) --resolution lowest-direct \
		-e ".[dask,plot]" --group test --group compiler-cu13
	touch $@
