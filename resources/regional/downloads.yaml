# The files behind the data set `iran-census`. Each is `path: [SHA-256, size in MB]`.

- repository: jalilian/iran2016census
  commit: "208d713f6fd07073321aa27719bd998d95054d39"
  credit: "Iran's census of 2016 and county shapes, from the Statistical Centre of Iran, in jalilian/iran2016census"
  licence: "GPL-3.0 for the repository"
  files:
    iran2016census.csv: ["ebe56bafe462d1921a31396fe687eb488fe491781a797405c73680717b1ce9dd", 0.56]
    shapefile/iran2016census.dbf: ["d420da5c9f1833de32c84c1c0c3bf200109c5df75c29c59c5096108690a25539", 0.24]
    shapefile/iran2016census.prj: ["a02a27b1d1982c8516d83398e85a3c8b1aef1713c13ef4d84d7bde17430c07c4", 0.01]
    shapefile/iran2016census.shp: ["174c24b816b07e46466c2e139f4efbafc83d56910a022d8d6700499ef007b19b", 3.24]
    shapefile/iran2016census.shx: ["019da1f6f2c7825bd39015ab947e143e55f173decbe8218c1ddd6f7f563ac9e6", 0.01]
