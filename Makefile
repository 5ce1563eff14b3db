# Each target sets up the environment that it needs. All take Python 3.11 or later.
PYTHON ?= python3
JOBS ?= auto
PYTEST = -m pytest -n $(JOBS) --maxprocesses 4 --dist loadfile

DEV = .venv
DEMO = .venv-demo
INSTALLER = .venv-uv

# With an NVIDIA driver, RAPIDS for its CUDA release is installed too, and runs on the GPU.
# Override with CUDA=cu12, CUDA=cu13, or CUDA= for none.
# From driver 610 on, nvidia-smi says "CUDA UMD Version". A driver for a later CUDA runs cu13.
CUDA ?= $(shell nvidia-smi 2>/dev/null | sed -nE \
	-e 's/.*CUDA (UMD )?Version: *12\..*/cu12/p' \
	-e 's/.*CUDA (UMD )?Version: *(1[3-9]|[2-9][0-9])\..*/cu13/p')
comma = ,
WITH_CUDA = $(if $(CUDA),$(comma)$(CUDA))
WHEELS = $(or $(CUDA),cu13)

# `make test-rapids RELEASE=26.04` tests beside that release of RAPIDS.
RELEASE ?= 26.10
# cuGraph's wheels before 26.08 come from NVIDIA's own index, not PyPI. CUGRAPH=yes fetches them.
CUGRAPH ?= $(if $(filter 26.02 26.04 26.06,$(RELEASE)),,yes)
RAPIDS_PACKAGES = cudf-$(WHEELS) dask-cudf-$(WHEELS) dask-cuda $(if $(CUGRAPH),cugraph-$(WHEELS))
RAPIDS = .venv-rapids-$(RELEASE)$(VARIANT)
MARKED ?= rapids or smoke

.PHONY: demo test test-cuda test-barriers test-rapids test-lowest test-colab test-install lint docs bench

demo: $(DEMO)/.ready
	$(DEMO)/bin/python -m benchmarks.demo $(if $(FILE),"$(FILE)")

test: $(DEV)/.ready
	$(DEV)/bin/python $(PYTEST) --cuda-report

test-cuda: $(DEV)/.ready
	$(DEV)/bin/python $(PYTEST) --cuda-report -m cuda

# Removes each barrier of the CUDA engine in turn, and fails if no test notices. It takes minutes.
test-barriers: $(DEV)/.ready
	$(DEV)/bin/python -m tools.gpu_sim.ptx.barriers

test-rapids: $(RAPIDS)/.ready
	$(RAPIDS)/bin/python $(PYTEST) --rapids --cuda-report -m "$(MARKED)"

# The oldest RAPIDS, with each of our dependencies at the lowest version that we declare.
test-lowest:
	$(MAKE) test-rapids RELEASE=26.02 VARIANT=-lowest \
		PINS="--resolution lowest-direct cupy-cuda$(WHEELS:cu%=%)x==14.0.1"

test-colab:
	$(MAKE) test-rapids RELEASE=26.06 VARIANT=-colab CUDA=cu13 PINS="-c tests/install/colab.txt"

test-install: $(DEV)/.ready
	$(DEV)/bin/python -m pytest tests/install/check_install.py

lint: $(DEV)/.ready
	$(DEV)/bin/ruff check .
	$(DEV)/bin/ruff format --check .
	$(DEV)/bin/mypy
	$(DEV)/bin/lint-imports --no-cache

# The manual as a site, in build/site. A warning fails the build.
docs: $(DEV)/.docs-ready
	rm -rf build/site docs/site/generated
	$(DEV)/bin/sphinx-build -q -W -c docs/site -d build/site/.doctrees . build/site

bench: $(DEV)/.bench-ready
	$(DEV)/bin/python -m benchmarks.cpu.speed
	$(DEV)/bin/python -m benchmarks.cuda

# Any one benchmark, as in `make bench-cpu.truss` or `make bench-cpu.speed ARGS="--variants string"`.
bench-%: $(DEV)/.bench-ready
	$(DEV)/bin/python -m benchmarks.$* $(ARGS)

define pip_environment
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet "pip>=25.1"
	$(@D)/bin/python -m pip install --quiet $(1)
	touch $@
endef

$(DEMO)/.ready: pyproject.toml
	$(call pip_environment,-e ".$(if $(CUDA),[$(CUDA)])")

$(DEV)/.ready: pyproject.toml
	$(call pip_environment,-e ".[dask$(comma)plot$(WITH_CUDA)]" --group dev --group compiler-$(WHEELS))

$(DEV)/.bench-ready: $(DEV)/.ready
	$(call pip_environment,--group bench)

$(DEV)/.docs-ready: $(DEV)/.ready
	$(call pip_environment,--group docs)

# RAPIDS is several GB. uv links the files that environments share, where pip would copy them.
$(INSTALLER)/.ready:
	$(call pip_environment,uv)

$(RAPIDS)/.ready: pyproject.toml $(INSTALLER)/.ready
	$(INSTALLER)/bin/uv venv --quiet --clear --python $(PYTHON) $(@D)
	$(INSTALLER)/bin/uv pip install --quiet --python $(@D) -e ".[dask,plot]" $(PINS) \
		--group test --group compiler-$(WHEELS) $(RAPIDS_PACKAGES:%="%==$(RELEASE).*")
	touch $@
