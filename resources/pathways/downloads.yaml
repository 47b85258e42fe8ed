# The files behind `series: open-data`. Each is `path: [SHA-256, size in MB]`.

- repository: H2RES-model/H2RES-refactored
  commit: "a162b9c5b6244327ce92a295bd400746333a82ab"
  credit: "H2RES model: Croatia's hourly demand, wind, solar, rivers and district heat"
  licence: "none stated"
  files:
    data/electricity/electricity_demand.parquet: ["e9752db7d8a166456454b346e30c124dc1058993a2fec6e404b016b3ab730502", 0.31]
    data/electricity/res_profile.parquet: ["14c09fc5288a3e297aa44e2a88f6dfd963cc7be231350e9a4beb1d84cec81f64", 1.97]
    data/electricity/scaled_inflows.parquet: ["1d4015d884edf2233e0daea28c105f8b40c9b13184783e0feaa095009c0f8027", 1.46]
    data/heating/heat_demand.parquet: ["666b72fe7c57385218d1e814c85752676d06b1d83cecce5f7c884bb36277db56", 1.16]

- repository: h2res/H2RES
  commit: "97a167b8043491ba741f602a0380bd98ded19b26"
  credit: "H2RES model: hourly driving of electric vehicles"
  licence: "none stated"
  files:
    H2RES_V1.0/data/ev_transp_load.csv: ["b34e7d848eb12058c5f9a6450894c8f83bda32be948c314c664c231ddb3552e6", 1.69]
