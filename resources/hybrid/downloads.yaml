# The public files of the hybrid plant's studies. Each is `path: [SHA-256, size in MB]`.

- repository: Microgrids-X/Microgrids.py
  commit: "289da9f3270c6d3a8e8c99e7cae268c63a3d9c31"
  credit: "Ushant in 2016, by Pierre Haessig: load from EDF's open data, and weather from PVGIS (European Communities)"
  licence: "MIT (repository)"
  files:
    examples/data/Ouessant_data_2016.csv: ["5d8c77ec15e104b4412733033fe550c35c3dfa45f8301a666d0406af36331c06", 0.37]
