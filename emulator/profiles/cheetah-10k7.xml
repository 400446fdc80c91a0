<disk version="1" name="cheetah-10k7">
  <description>Seagate Cheetah 10K.7, SCSI, 2006</description>
  <source>Wachs et al., Argon: performance insulation for shared storage servers, FAST 2007, Table 1</source>

  <capacity basis="published">146GB</capacity>
  <rpm basis="published">10000</rpm>
  <surfaces basis="assumed">4</surfaces>
  <zones>
    <count basis="assumed">16</count>
    <sectors-per-track basis="published">566</sectors-per-track>
    <inner-ratio basis="assumed">0.55</inner-ratio>
  </zones>

  <seek>
    <single basis="assumed">0.5ms</single>
    <average basis="published">4.7ms</average>
    <full basis="assumed">9.5ms</full>
    <write-settle basis="assumed">0.2ms</write-settle>
  </seek>
  <head-switch basis="published">0.5ms</head-switch>

  <command-overhead basis="assumed">0.15ms</command-overhead>
  <bus-rate basis="assumed">320MB</bus-rate>
  <buffer>
    <segments basis="assumed">14</segments>
    <segment-size basis="assumed">512KiB</segment-size>
    <read-ahead basis="assumed">384KiB</read-ahead>
  </buffer>
  <write-cache>
    <enabled basis="assumed">off</enabled>
    <size basis="assumed">4MiB</size>
    <entries basis="assumed">64</entries>
  </write-cache>
  <queue>
    <depth basis="assumed">64</depth>
    <policy basis="assumed">sptf</policy>
    <ageing basis="assumed">0.01</ageing>
  </queue>

  <power>
    <idle basis="assumed">8</idle>
    <seek basis="assumed">13</seek>
    <transfer basis="assumed">12</transfer>
    <standby basis="assumed">2.5</standby>
    <spin-up basis="assumed">24</spin-up>
    <spin-up-time basis="assumed">15s</spin-up-time>
  </power>
</disk>
