# The files behind the built-in data sets. Each is `path: [SHA-256, size in MB]`.

- repository: aripiz/cfa-index
  commit: "18d0a60ef06f98375ddddb66a936fddfb9e61005"
  credit: "Natural Earth, countries at 1:50 million"
  licence: "public domain"
  files:
    data/ne_50m_admin_0_countries.geojson: ["c668e46b942cc6c40171838481dc1a941d006f7bdec33a1a15324436b1feebad", 3.08]

- repository: fitzthomas/ma_probabilistic_forecasts
  commit: "abcc8cfff9a9164caf8e1eeda810b804cd676dd9"
  credit: "EEZs of Marine Regions, simplified by PyPSA-Eur"
  licence: "none stated"
  files:
    resources/regions_offshore_elec_s_37.geojson: ["6042a9e5aa6965c62cbaefe3d125d10d91f5e3e1ee820db59985a414a5f27996", 0.46]

- repository: GenericMappingTools/gmtserver-admin
  commit: "c80d3b73d76bdffe89001054211c92f5c1c47660"
  credit: "NOAA ETOPO1 relief, filtered to 10 arc-minutes by GMT"
  licence: "public domain (LGPL-3.0 for the repository)"
  files:
    cache/etopo10m_48.nc: ["b5471126b0f8fee49a355353a652faa0e2687e875b57f82676826b6066502cdb", 2.95]

- repository: esanchezmex/GIS_Wind_Energy_SLR
  commit: "12bfb705fdc984d748eafd5c8e5ccbd4c4b54e8c"
  credit: "EMODnet Human Activities wind farms, by CETMAR"
  licence: "CC BY 4.0"
  files:
    raw_data/EMODnet_HA_Energy_WindFarms_20260127/EMODnet_HA_Energy_WindFarms_pg_20260127.cpg: ["3ad3031f5503a4404af825262ee8232cc04d4ea6683d42c5dd0a2f2a27ac9824", 0.01]
    raw_data/EMODnet_HA_Energy_WindFarms_20260127/EMODnet_HA_Energy_WindFarms_pg_20260127.dbf: ["b2da4f4cf5c188e34b616c1bc019c62206f48b8ac369ad9a6ca0423a1edd8f86", 0.72]
    raw_data/EMODnet_HA_Energy_WindFarms_20260127/EMODnet_HA_Energy_WindFarms_pg_20260127.prj: ["a02a27b1d1982c8516d83398e85a3c8b1aef1713c13ef4d84d7bde17430c07c4", 0.01]
    raw_data/EMODnet_HA_Energy_WindFarms_20260127/EMODnet_HA_Energy_WindFarms_pg_20260127.shp: ["51116f285cb7c51b20ff6423bde0a14bd5a8d30afceac419059b791e482fca41", 1.03]
    raw_data/EMODnet_HA_Energy_WindFarms_20260127/EMODnet_HA_Energy_WindFarms_pg_20260127.shx: ["caf26d3dc66aa21ab39227d046bcedd6d1dccf1325ef90a77642b19cf4899dcf", 0.01]
    raw_data/EMODnet_HA_Energy_WindFarms_20260127/EMODnet_HA_Energy_WindFarms_pt_20260127.cpg: ["3ad3031f5503a4404af825262ee8232cc04d4ea6683d42c5dd0a2f2a27ac9824", 0.01]
    raw_data/EMODnet_HA_Energy_WindFarms_20260127/EMODnet_HA_Energy_WindFarms_pt_20260127.dbf: ["93e5c3a13660ff1a5ba73ccb06049af2468c65a735ec22c4d49d47433910fa47", 0.5]
    raw_data/EMODnet_HA_Energy_WindFarms_20260127/EMODnet_HA_Energy_WindFarms_pt_20260127.prj: ["a02a27b1d1982c8516d83398e85a3c8b1aef1713c13ef4d84d7bde17430c07c4", 0.01]
    raw_data/EMODnet_HA_Energy_WindFarms_20260127/EMODnet_HA_Energy_WindFarms_pt_20260127.shp: ["7bd852602cf73b4c103e95d5cca2c930b1d1d05a474a1a72f32dea3d6e61a39c", 0.01]
    raw_data/EMODnet_HA_Energy_WindFarms_20260127/EMODnet_HA_Energy_WindFarms_pt_20260127.shx: ["b8a7d224a4141084a6a0a6c1e3a3fa1c25a210cfe128b6519b71fa0a07abff4a", 0.01]

- repository: andrewlyden/PyPSA-GB
  commit: "5ea07ed6862edb5285257f98cffe027a3fa37ac1"
  credit: "PyPSA-GB offshore sites and their output from ERA5"
  licence: "MIT, and the Copernicus licence for ERA5"
  files:
    data/renewables/atlite/inputs/offshore_pipeline_2030.csv: ["c5e45f9524c1210d75e2f267e323319ffb13e4fd642c7b9e7f3e6200977535fb", 0.01]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_future/wind_offshore_future_2010.csv: ["82cb5f1f08961c21e40893b8ba08c6ace8474ce260a7536479e0cb488bbbbb0b", 2.28]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_future/wind_offshore_future_2011.csv: ["332b86ff288f824ae25b3fb9dcc9f8343d3071a81410740f0a4c6572f2f28896", 2.2]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_future/wind_offshore_future_2012.csv: ["34a432c9a26563b501a5869246fd210e8e1c186794dae43b1e72a689d9892925", 2.28]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_future/wind_offshore_future_2013.csv: ["2903c63fa642bb4791e03e98cab1c12728f91fa99b10b657ff99c26039160092", 2.21]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_future/wind_offshore_future_2014.csv: ["66271ae79c9bb423c0b7f58f70e210224026252d3f59b2e960549d9746db4e52", 2.22]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_future/wind_offshore_future_2015.csv: ["c30aa4828037539133df14eae54caa601d1a33123bd3f206fe318c353de87bdb", 2.17]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_future/wind_offshore_future_2016.csv: ["e89b497a9b1294e8c5912947b9834fab5343eb7421291006136d562b21e8e283", 2.28]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_future/wind_offshore_future_2017.csv: ["1f3dc6cafdcf1a3dbb7d7e5fc02879adcd54be84689033d60372284d61570b23", 2.22]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_future/wind_offshore_future_2018.csv: ["33f40c6fc7c692218795978326d47784c75156eda3875a00eb12e9f654d24d61", 2.23]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_future/wind_offshore_future_2019.csv: ["fb143c0e62396e3d99c001dc75f4f21da99b4cd7e05f6f47719b62ad66ceb59d", 2.26]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_pipeline/wind_offshore_pipeline_2010.csv: ["e2f3b7f62cf22d2842efb3dfdb7ad9cd94c1d2569a770d79700f25c59a425665", 2.88]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_pipeline/wind_offshore_pipeline_2011.csv: ["026d1f20d42a8a66631ed1790769a7339aff296da2ed6814a46491a44d410d0c", 2.82]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_pipeline/wind_offshore_pipeline_2012.csv: ["0a759e46317310b5a3bc621189eec5507385bc0a7c840ad9f261239092d1e8c5", 2.87]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_pipeline/wind_offshore_pipeline_2013.csv: ["d5688ac2e6ec0541b6a3d54199e79fe5634481205057f7f32ca9225599375739", 2.8]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_pipeline/wind_offshore_pipeline_2014.csv: ["9c46d57956f537ffbce8ea4f433e3b80695659b78e440a064ded740665c7c197", 2.81]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_pipeline/wind_offshore_pipeline_2015.csv: ["e4ad6e61310886d1c952b821525d484a0d3a0fc99f53e8635075e1c81c3e73ba", 2.75]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_pipeline/wind_offshore_pipeline_2016.csv: ["0a7b6020ec75b1b2fd0b926a8022f9735c0d156afd5cc7abdef0e0183a65c189", 2.88]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_pipeline/wind_offshore_pipeline_2017.csv: ["e736035738cb74fdc577e2cb0537835074e781b768de357f4a3ef05272c8d2ec", 2.86]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_pipeline/wind_offshore_pipeline_2018.csv: ["4ffe51c201afb08f18f73377b792ad5769a20cd75ef5359f12e50855d54efedc", 2.82]
    data/renewables/atlite/outputs/Wind_Offshore/wind_offshore_pipeline/wind_offshore_pipeline_2019.csv: ["79a4434c7de1ee44912d8f2a1bac6c05cc12fc47c52a057d0d5ec6dd85e02d19", 2.88]
    data/renewables/future_offshore_sites/Sectoral Marine Plan 2020.csv: ["47bd216bcfcc1a763b1ccb30c7b3b0352687d8753117ba03f0d3df6be133208b", 0.01]

- repository: iverlg/prosjektoppgave
  commit: "5591a74feee197de32f691f4065dae3f4558a189"
  credit: "Output of the offshore wind areas of Norway's NVE"
  licence: "none stated"
  files:
    EMPIRE_extension/Data/Data_WindProfiles_short/NO2_wind_offshore_Sydvest_A_short.csv: ["4f17126d52030db16735254c2706a108fef8de5bea78666993f732fb901a074b", 1.54]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO2_wind_offshore_Sydvest_B_short.csv: ["081eb5d23897627f780794f7e32d82ffa1bba5392ba2170d318b0e26ce1a1046", 1.54]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO2_wind_offshore_Sydvest_C_short.csv: ["4f48a17404384b093d51bbd54f4f4c46502a21c047b63a2aa36a0d68818d7cd0", 1.54]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO2_wind_offshore_Sydvest_D_short.csv: ["ee3c6ebb51e90d59b76e68ac8d62d3efb6075e805194df7f589f96a2c525ef4c", 1.54]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO2_wind_offshore_Sydvest_E_short.csv: ["e9d0484f170836b01cd2f3ebb03e77e5f715061e42766b917f07bdee4d40e608", 1.54]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO2_wind_offshore_Sydvest_F_short.csv: ["386467803ed5537db03df2610ce7a66b67b39eb9e106d0422c95f68c3cabac91", 1.54]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO2_wind_offshore_Sønnavind_A_short.csv: ["bee44c016180ddfec76aae3ab470bf1fe882d5c5d91c9e8ea2e72de5ca4d0be3", 1.55]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO2_wind_offshore_Vestavind_E_short.csv: ["d6deae5c82276ceb3986b07d89f0125ad5b978df966522c37bef07463fbefbc7", 1.53]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO2_wind_offshore_Vestavind_F_short.csv: ["8fc63c792b09e4d934126ac2b2abfa3e7ea54d45bb7cd91f3a70fd91b04e201d", 1.52]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO3_wind_offshore_Nordvest_B_short.csv: ["7252553c2008b328e2e8670b0df0b978fdb7fcb2d2f5887dd4cbc9ed3f7a100f", 1.52]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO3_wind_offshore_Nordvest_C_short.csv: ["1a237f8dace94b1065398f2b4cdaa1c7ec6e308cf87b3defb6b1781c70d4c8e4", 1.52]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO3_wind_offshore_Vestavind_A_short.csv: ["3911b13332f2554db4d353b14549782d3dd460754006df3955576fab900dbf4a", 1.53]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO3_wind_offshore_Vestavind_B_short.csv: ["5f57c806733977e50851979b053d9da2c8e534eb7ecad71a7c16f8af22d1e4d3", 1.52]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO4_wind_offshore_Nordavind_A_short.csv: ["147261ffb11a62eb628cccb89e569bc6e803bd0dd713842248681fd7d91a0ddc", 1.53]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO4_wind_offshore_Nordavind_B_short.csv: ["b1e6f4d684866c0925af9d2dd6711f2398b08d8206a19ee839d153f87cd41acf", 1.53]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO4_wind_offshore_Nordavind_C_short.csv: ["65e04368855a7b3cfc06a933bb5051a3b67295b9e493635de725dc1a87c60b3a", 1.53]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO4_wind_offshore_Nordavind_D_short.csv: ["29ab85e30571e6972c7d294af605c212300cb84e7b083a26342230aa4c3a6dbf", 1.53]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO4_wind_offshore_Nordvest_A_short.csv: ["528ec3960077653b1e36e9b9537cc5196bd3c96b501bb5069a56e677a47e3892", 1.53]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO5_wind_offshore_Vestavind_C_short.csv: ["6c2e9965c31628777c075eba4ae8b9268e87082f56d1a338622b00fd46d7b77b", 1.52]
    EMPIRE_extension/Data/Data_WindProfiles_short/NO5_wind_offshore_Vestavind_D_short.csv: ["9f8c9b0d8925d6bab05929addc751b97996c1c4996ac8759ad84c57ba7d08997", 1.51]
    EMPIRE_extension/Output/OW_nodes.csv: ["9bef48496b774ed6014cca3581c07fa1ad6dceec7ec948f47f250de80940772e", 0.01]

- repository: c-leblanc/EOLES-Dispatch
  commit: "6f7b20619aadd5d3e8ab47ffbc4bd0ee62a41fb9"
  credit: "Renewables.ninja national series, through EOLES-Dispatch"
  licence: "CC BY-NC 4.0 (non-commercial)"
  files:
    renewable_ninja/offshore_CU.csv: ["1de4f8afb223e34926810064ed5e68e462395bb2dd9510248033bcfbed1dafaf", 2.39]
    renewable_ninja/onshore_CU.csv: ["18a3c30387bda7cb5a444b50c111e5461df67f77631e6033573f34979aeb0f06", 3.03]
    renewable_ninja/pv.csv: ["20601de548b6722c1fedc3afe7b3a1266a92b7982021555d9b2d5a7f58b1aeab", 2.15]

- repository: energyscope/EnergyScope_multi_cells
  commit: "2140590df052f3e41bb306d20106acf66a2c7b8e"
  credit: "Renewables.ninja and JRC-EFAS series for 2017, through EnergyScope"
  licence: "CC BY-NC 4.0 (non-commercial) for wind and PV, Apache-2.0 for the repository"
  files:
    Data/2050/AT/Time_series.csv: ["3909de0553cf72c85574db4cd8d62d10a4e8fdaca9e93fd320fbe1238a195745", 1.68]
    Data/2050/BE/Time_series.csv: ["599d59687ba4505eb87860c99e075bba92b5a139b6417cac51b31a3b141c7b0b", 1.53]
    Data/2050/BG/Time_series.csv: ["1b89dbb37050ffa7be8cfe366a926ccf26fc9ed21866e18c2ecde270f1af2f94", 1.67]
    Data/2050/CH/Time_series.csv: ["b68dfc43277fd9d8ab3e0632e229deca097de9d094b55db30e04cc6b38897335", 1.68]
    Data/2050/CZ/Time_series.csv: ["e95adc504b592dbe8f0894795cf4896bd862b0fb7fb0b1c818ac250d49b74ca9", 1.65]
    Data/2050/DE/Time_series.csv: ["2aa204646af6b01dba15f2c43c09ea3dec342b104d9f8de1c84a866edf2c71dd", 1.69]
    Data/2050/DK/Time_series.csv: ["818321186fe975654eadf5259be324e942f49173ad4ab04a1e6b99b15872a086", 1.42]
    Data/2050/EE/Time_series.csv: ["a295daf6919a074d32d70340ad7ed356b08354bbb79136573ffcc0441ee4cfd3", 1.53]
    Data/2050/ES/Time_series.csv: ["add7c7d7f0fee4e004a3e46a6d5dd960f1d0f638734c4e3175f7c79856cdd122", 1.68]
    Data/2050/FI/Time_series.csv: ["48d7e1601f42794baa9ad2432f55a8e535d0dc4f3e9065ddb799b566f38661d7", 1.66]
    Data/2050/FR/Time_series.csv: ["32ef13bfdb00f1f412c30e9df1aed42f692a0ce69e73b9d5ef49594adc374f34", 1.73]
    Data/2050/GB/Time_series.csv: ["205061c714d056435ba49453d62edc9840ed6bd4d4a7f908ba8fd1bc6eee1de9", 1.72]
    Data/2050/GR/Time_series.csv: ["24017bc2eb411a5d7ffeb46489d891b409894643c93c7b322305bae9b3c5f8c0", 1.71]
    Data/2050/HR/Time_series.csv: ["7c19fd9d0986910e646a2a2913ba4cb80073456d83154c9144c73ecdb3607b3a", 1.68]
    Data/2050/HU/Time_series.csv: ["a118593fbb02a5b88bffb5c8ea1a4a8bf4eb0c0098a13040858ab61681f4ce96", 1.65]
    Data/2050/IE/Time_series.csv: ["c44be27103cb9e8dff41f9682c1b165127dafb80ced3adc5a72a188d1f30e5f0", 1.59]
    Data/2050/IT/Time_series.csv: ["d190c7b36906e5df9f55ae58722ea7a000ef8b567620ae2275fba495188d1b7f", 1.69]
    Data/2050/LT/Time_series.csv: ["c5b3d322e4ae96810270a6a533ec03adcab0fe22ccccd445a42e05058da8c2fe", 1.68]
    Data/2050/LV/Time_series.csv: ["12beaacb77ee9ce89a76120d8dfd89784389c12945bff500b910440150a0100d", 1.67]
    Data/2050/NL/Time_series.csv: ["75032a71cc56ce9f712487fa0fbf2c9ad7831347003de10cf62819ecdd542156", 1.59]
    Data/2050/NO/Time_series.csv: ["c65c1477917fd31e5124d960741fa49a4840d9c1609e3b7570d4d4e557b538a6", 1.68]
    Data/2050/PL/Time_series.csv: ["f5bf9389f5a862c6e8799da754f887bf61b93cc935963096ea00382dc0d6f4a5", 1.66]
    Data/2050/PT/Time_series.csv: ["b89680c2627b6be1e19e0e1c772c2aa24a04d7c1d0256c43b6119fa66033b84b", 1.7]
    Data/2050/RO/Time_series.csv: ["16899467aac5861a1423c092e8cda109fd35c16c7e1db26bf03e122e8c6e4007", 1.67]
    Data/2050/SE/Time_series.csv: ["a64a54775d9f94fee349dac9bd3801de73060ad840cea122dd72a112b5e024bd", 1.67]
    Data/2050/SI/Time_series.csv: ["27189026dcd906db84c1229b0613b7ef53a058b20aaeb96641f7f14ac466fa1b", 1.68]
    Data/2050/SK/Time_series.csv: ["acfadb6567f604243d63fcaa9bbc9b572934d1d7a54c5a4cfc0ba9f3f25c5619", 1.68]

- repository: alidrd/data_prep_TYNDP2022
  commit: "97bad278a959cafb344e794a2457938843a85fec"
  credit: "ENTSO-E PECD weekly hydro inflow"
  licence: "none stated"
  files:
    source_hydro_PECD/PECD_hydro/PECD-hydro-weekly-inflows.csv: ["8cabcac6804b27676b3fcd7438a7997a34c2635da3c79618fed0df49b6fd373b", 2.1]

- repository: martavp/MESM_project
  commit: "5ead9f4a23970d4bd9baa2fef8543c998f7f3735"
  credit: "Hourly load for 2015, through MESM_project"
  licence: "none stated"
  files:
    data/electricity_demand.csv: ["771926dfaccdb11d17f2a99919669423febab582f868878de52a7339e21dede7", 3.5]

- repository: slaweks17/ES-dRNN
  commit: "61439479934fd8164b0bb12a25680c70fca69feb"
  credit: "ENTSO-E hourly load for 2016-2018, through ES-dRNN"
  licence: "MIT for the repository"
  files:
    data/MHL_name.csv: ["c98bf0056f0dab7c6c183358632fdae2a7b33c09a034118cdea0950bbd7be533", 0.01]
    data/MHL_test.csv: ["272ed43699a5890fa36a4f797db4f3764f91a082b2bcf3e80c64fb71f5cba8f9", 2.12]
    data/MHL_test_date.csv: ["49d81a5ad6860045bbd78bcd64e3339ae9d9c353e1f9d3b181e3bb84a309dc73", 0.18]
    data/MHL_train.csv: ["bb920bf7ad82610574ee038a5dd0d789ad97997e966b614979e13c9411792608", 4.12]
    data/MHL_train_date.csv: ["dc581ff1d6c3b7d639e5fbf7e8dddee7b8d0f3f13d573017686f68106d99da96", 0.37]

- repository: MPavicevic/DispaSET-SideTools
  commit: "a4cda1408cf8d25f0b79d7d4611f905581ce25ae"
  credit: "ENTSO-E hourly load for 2019 and the TYNDP 2018 grid, through Dispa-SET"
  licence: "EUPL-1.2 for the repository"
  files:
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/AT/2019.csv: ["84a4899c536c6d5ffc339c49404ab534c0a532f9219dd83e618f1d381a50138c", 0.29]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/BE/2019.csv: ["370a8c3777d1dd56c3f9ba9b47f0e93e403b4e3bc16abff7e07fdbaf96c4291b", 0.29]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/BG/2019.csv: ["3bc20a3028364585cd153cba887ab0b8386a97376365cc2766d8bfe103b5c8cd", 0.27]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/CH/2019.csv: ["afd98500fde3bd97d630fdba3dbf1bfe3e550e4c6f42d2ddcf0da535996081da", 0.27]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/CZ/2019.csv: ["ac1da16c3beebd2eaa3b36d34f2c2a4a7149a1ac094896559a73fcce82f80240", 0.27]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/DE/2019.csv: ["91872d46431022fda011009be81528773c3ada4fd67e3591cc3a12dc19f9dd44", 0.3]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/DK/2019.csv: ["6e84df08d5f2ee00a8b9d46bf363d6365b85249e082eafbe2bb176279960a1d2", 0.27]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/EE/2019.csv: ["3a370b44b6dc1264cebe9f8e115c2e6002899478b9ecdbac2cc8b1530a7ca9ee", 0.27]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/EL/2019.csv: ["573ebefaaceafe65584fdaca1dd1450a3a2c4d713a9bcce121e755165ba076be", 0.27]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/ES/2019.csv: ["197a06e8399cec35971bd84cf9d9aceb270a00ec494959233f7fba36d96dd1c5", 0.28]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/FI/2019.csv: ["e5435e8a431c83465bb4f8972dcb57a06bfbd434d32e3e634d60a97e08cb8b09", 0.27]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/FR/2019.csv: ["2c97d14ea728d606f95710f0603da2e7dd49e0b89c3558febd72a89668a723a9", 0.28]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/HR/2019.csv: ["7463fbe66483855166b6072beba0b8781f7c2207f9c1640d6ddbedafcd597419", 0.27]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/HU/2019.csv: ["ddb9c49b60dfe990f4dec990119211f8bd0c80e2475a9e91e88f3124a1522574", 0.29]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/IE/2019.csv: ["80bb55ba28724958ef5d5b31a18f9d521c5c144acfd37b858ce983b81c49d283", 0.28]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/IT/2019.csv: ["98e207c3e44a45c302e292065d8f16ecd3eb8e772c3923aaf6a1f153e5067f28", 0.28]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/LT/2019.csv: ["d36238e1a19a9cac6ad8eff5063fae0134219f5c4f5d2a378a8a59c21a7c6a80", 0.28]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/LV/2019.csv: ["88f6b6d509276fd534629159e06bc61f95f6c002767337b9227f42a8fa5d1f3c", 0.26]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/NL/2019.csv: ["8ce03faa4d14d5b40ba77ed6453bb33d75247823230d0420eda3429a942b0aba", 0.3]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/NO/2019.csv: ["a51a59550db06d0fe0f2b2f0d4087a28426563436cafc2af099151dfa935681a", 0.28]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/PL/2019.csv: ["49a0593bd701a0ffb4f5ca6b363f98d744c26f33d4e38aa4bfd87378229457db", 0.41]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/PT/2019.csv: ["fce0a4a2df235962af7529cbb119e516c9d7bb290e52c5972d41ba53067d02ed", 0.27]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/RO/2019.csv: ["fa4d9640ebf95233d1a305f21a416c92f5cb5b25f82f840a65dba8c939ec6e62", 0.27]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/SE/2019.csv: ["2fc8ed41646e968501a198c5cc28a94c375c2c6ecaa686b5a751ffeeb717240f", 0.28]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/SI/2019.csv: ["29d931ecaaa1baaf84e4b8cefdee9c74399fc0d76391f3bed958307b02a876dc", 0.27]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/SK/2019.csv: ["ef9d9eb82d65718b0ab18f46d5438034849c2d20d3544f8a4178cf6e10a55624", 0.27]
    Inputs/JRC_EU_TIMES/2019/TotalLoadValue/UK/2019.csv: ["63755ff1d6e4b7a89cb5780672bfb29716a7321151340b11bf8ef6c4a81b55b4", 0.29]

- repository: MPavicevic/DispaSET-SideTools
  commit: "ab78ace420c02eb491af5532c9aa876671120633"
  credit: "ENTSO-E hourly load for 2019 and the TYNDP 2018 grid, through Dispa-SET"
  licence: "EUPL-1.2 for the repository"
  files:
    Inputs/OSE_MC/OSE-NTC-2030.csv: ["53eee48cca147e1251925c45c1937dd15bb766cd5304012f647de15cc5c5ad8a", 0.01]

- repository: energy-modelling-toolkit/hydro-power-database
  commit: "4a485388a90c177a02909259e86be429325a72d3"
  credit: "JRC hydro-power database"
  licence: "CC BY 4.0"
  files:
    data/jrc-hydro-power-plant-database.csv: ["4d98a909636fac902cb6e0fe1dc1cb6b017005edbf76ac72ea4e2b705d2d621f", 0.3]

- repository: enermaps/JRC-PPDB-OPEN
  commit: "58bc0583a1ac2ac9eb53417a57b7071593bb51dd"
  credit: "JRC open power plants database"
  licence: "CC BY 4.0"
  files:
    JRC_OPEN_UNITS.csv: ["b773ed0ee97e18b54e9ccfccd414184e91e11e437bdd399a5861f8ef25fb3d7e", 0.95]

- repository: PyPSA/pypsa-eur
  commit: "1da76dd1aeb4445f39b87e3de40bb08b6a7d46cd"
  credit: "IRENA capacities, US EIA hydro output and hydro storage (Geth et al.), through PyPSA-Eur"
  licence: "CC BY 4.0"
  files:
    data/eia_hydro_annual_generation.csv: ["1208f1787d9a1c44d39300b4760f2a5615d2fa03e98c6d5d1cc3a43f3bc2e65e", 0.02]
    data/geth2015_hydro_capacities.csv: ["9e0d80e75a351b63857633de7e9c66fdce9ed86c3c746405bd56443de5875b88", 0.01]
    data/hydro_capacities.csv: ["30483c1dcc2d634848747db1d58e60fd9c1b67c67fba491dbfb4e3ca94422663", 0.01]

- repository: PyPSA/pypsa-eur
  commit: "9c08af998906eec076745fae45e849bf2fc54643"
  credit: "IRENA capacities, US EIA hydro output and hydro storage (Geth et al.), through PyPSA-Eur"
  licence: "CC BY 4.0"
  files:
    data/existing_infrastructure/onwind_capacity_IRENA.csv: ["65ace58512b6df5ef8c301b4140f42f0950ad2d9593655e71c24e3f7d81f70f3", 0.01]
    data/existing_infrastructure/solar_capacity_IRENA.csv: ["0dc6e97522c331023958274a4b6395efa11f4d565fb29839e44895cf231ac189", 0.01]

- repository: ebbekyhl/multi-weather-year-assessment
  commit: "e3b50cb9980d223a38d012ff691b6e27fe837de7"
  credit: "EEA emissions for 1990, through PyPSA-Eur"
  licence: "GPL-3.0 for the repository"
  files:
    data/co2_totals.csv: ["c0ccd29a978680ce007237cfbdc5c8a6fd14c7d638197d7bfb25a397b3cf7897", 0.01]

# No checksum is known for the files below, and their sizes are estimates.
- host: data.pypsa.org
  credit: "Marine Regions World EEZ v12, by the Flanders Marine Institute"
  licence: "CC BY 4.0"
  files:
    workflows/eur/eez/v12_20231025/World_EEZ_v12_20231025_LR.zip: [null, 30]

- host: data.pypsa.org
  credit: "GEBCO 2014 grid"
  licence: "GEBCO's terms of use"
  files:
    workflows/eur/gebco/2014/GEBCO_2014_2D.nc: [null, 1900]

- host: data.pypsa.org
  credit: "ENTSO-E hourly load, through Open Power System Data and PyPSA-Eur"
  licence: "ENTSO-E's terms of use"
  files:
    workflows/eur/opsd_electricity_demand/2026-02-02/electricity_demand_opsd_raw.csv: [null, 60]

- repository: UU-ER/Key-Infrastructure-North-Sea
  commit: "a21af758f8cbf64ad4336c47bc87ec48c9c83353"
  credit: "The North Sea in 2040, by Utrecht University (Key-Infrastructure-North-Sea)"
  licence: "MIT"
  files:
    case_study_data/clean_data/capacity_factors/pv.csv: ["fe4e065c020f0fc7eb1ff45935937c03e42a20f32f8fcfd7581e95750dd1b31e", 1.37]
    case_study_data/clean_data/capacity_factors/wind_offshore.csv: ["612f4c3735cd18e6b726f9dfb058553f616e3b46d6f270a102546520b978a782", 2.26]
    case_study_data/clean_data/capacity_factors/wind_onshore.csv: ["898970c611c47a20ed3a3b4c4a322065724ff7b889492f0b4b04b67662c25898", 2.64]
    case_study_data/clean_data/demand/TotalDemand_NT_2040_2008.csv: ["13cf61bfd1006e5f3c5161ad6eadf2963f7ea0abc910fdd17d1120f94ac12fe9", 2.61]
    case_study_data/clean_data/hydro_inflows/hydro_inflows.csv: ["f75f98e58d67a17316ae8047e3862f67a3f7b9c7264b160db8fb5ebb82f93269", 0.63]
    case_study_data/clean_data/installed_capacities/capacities_node.csv: ["1dd83988509dc6e2ac9d29c348089fe5ff7ffb4fca69c66d666c29ec9f661869", 0.01]
    case_study_data/clean_data/max_re_cap/max_re_nodes.csv: ["390cbde987d1bca8310dc1e11cb56dfac596f68ac0799b83558689466754143b", 0.01]
    case_study_data/clean_data/networks/pyhub_el_ac_all.csv: ["138edfece883bfc0512f5b553f5dd70f7efa8d13930d4b0aa4643a43a539928e", 0.01]
    case_study_data/clean_data/networks/pyhub_el_dc_all_2040.csv: ["394b320a5af6090587fc238a5f582f58d9360fa87c1ca7a3290d05d8eea2a1cd", 0.01]
    case_study_data/clean_data/nodes/nodes_2040.xlsx: ["1b95be8469813c44df53c4b9806383c4966e53a996076d58b9fb06df8a639930", 0.01]

- repository: nnhjy/VintageDemo
  commit: "dc84dca0b684f61324864c60fe8f9c2a24fc0178"
  credit: "TYNDP 2024 offshore nodes and potentials, by ENTSO-E and ENTSOG, as copied in VintageDemo"
  licence: "CC BY 4.0 (CC BY-SA 4.0 for the repository)"
  files:
    Data/OffshoreConfigNS/NODE.xlsx: ["11eb00da40cbdcc221a48ff3d3618f4e4d6bd1744b440db7be357a7cd5681bbe", 0.02]

- repository: nnhjy/VintageDemo
  commit: "0b641b4cdfd600d50a75f97973a5d70a3f788306"
  credit: "TYNDP 2024 offshore nodes and potentials, by ENTSO-E and ENTSOG, as copied in VintageDemo"
  licence: "CC BY 4.0 (CC BY-SA 4.0 for the repository)"
  files:
    Data/input_GENERATOR.xlsx: ["027ccb352bade851a189f0dbb21d66bf5d8e89892f77c00b17576ef8023a0e3d", 0.40]

- repository: PyPSA/technology-data
  commit: "634cdc1a5613ebe2afd2a1fbed7b46653599fcf5"
  credit: "technology-data, by the PyPSA developers"
  licence: "GPL-3.0 for the repository; its inputs have their own terms"
  files:
    outputs/costs_2030.csv: ["3627e68f550e46cfff80e8a7624d276c2c36178306cf3745cc3a98a6e5cf9dee", 0.28]
    outputs/costs_2040.csv: ["9473487b8572f0e33f799a075b830fa42f503d299c79666ed5f69ccc88800e41", 0.28]
    outputs/costs_2050.csv: ["40c55a1bdc8248c22f0438ee40a637c96e67e7e380c9558143a29bf4a6112eef", 0.28]
