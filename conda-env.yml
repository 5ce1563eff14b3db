# conda env create -f conda-env.yml && conda activate cugraph-tc && pip install --no-deps .
# For CUDA 12, change cuda-version to 12.9. Any RAPIDS release from 26.02 on will do.
name: cugraph-tc
channels: [rapidsai, conda-forge, nodefaults]
dependencies:
  - python=3.12
  - pip
  # RAPIDS, which brings CuPy, numba-cuda and Dask.
  - cuda-version>=13.0,<13.4
  - cudf=26.10
  - cugraph=26.10
  - dask-cudf=26.10
  - dask-cuda=26.10
  # What cugraph-tc needs.
  - fsspec>=2024.2
  - lazy-loader>=0.4
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - pyarrow>=18
  - scipy>=1.15
  - tqdm>=4.66
  # For plots and the NetworkX backend.
  - matplotlib-base>=3.10
  - networkx>=3.5
