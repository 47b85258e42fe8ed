# The same packages as `make install`: conda env create -f envs/environment.yaml
name: sitegrid
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e ..
