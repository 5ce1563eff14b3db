# conda env create -f conda-env.yml && conda activate cugraph-tc && pip install --no-deps .
# For CUDA 12, change cuda-version to 12.9.
name: cugraph-tc
channels: [rapidsai, conda-forge, nodefaults]
dependencies:
  - python=3.12
  - cuda-version>=13.0,<13.4
  - cudf=26.10
  - cugraph=26.10
  - dask-cudf=26.10
  - dask-cuda=26.10
  - cupy>=14.2
  - numba-cuda>=0.30.4,<0.31
  - lazy-loader>=0.4
  - numba>=0.64
  - numpy>=2.2
  - openpyxl>=3.1
  - pandas>=3.0
  - pyarrow>=21
  - scipy>=1.15
  - tqdm>=4.66
  - dask>=2026.7.1
  - matplotlib>=3.10
  - networkx>=3.5
  - polars>=2
  - pytest>=8.4
  - pytest-xdist>=3.6
  - pyyaml>=6.0.2
  - pip
