# From the root of a checkout: conda env create -f environment.yml
name: filiera
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - h5py>=3.11
  - jinja2>=3.1
  - numpy>=2.0
  - pandas>=3.0
  - pandera>=0.31
  - pyarrow>=21
  - pydantic>=2.9
  - pyogrio>=0.12
  - pyproj>=3.6
  - pyyaml>=6
  - requests>=2.32
  - scipy>=1.14
  - shapely>=2.1
  - tqdm>=4.66
  - urllib3>=2.7
  - pip
  - pip: # Snakemake is not on conda-forge; it and the rest come with the package
      - -e .
