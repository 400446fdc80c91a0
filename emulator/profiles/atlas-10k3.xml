<disk version="1" name="atlas-10k3">
  <description>Maxtor Atlas 10K III, SCSI, 2002</description>
  <source>Wachs et al., Argon: performance insulation for shared storage servers, FAST 2007, Table 1</source>

  <capacity basis="published">36GB</capacity>
  <rpm basis="published">10000</rpm>
  <surfaces basis="assumed">4</surfaces>
  <zones>
    <count basis="assumed">16</count>
    <sectors-per-track basis="published">686</sectors-per-track>
    <inner-ratio basis="assumed">0.6</inner-ratio>
  </zones>

  <seek>
    <single basis="assumed">0.6ms</single>
    <average basis="published">4.5ms</average>
    <full basis="assumed">10ms</full>
    <write-settle basis="assumed">0.2ms</write-settle>
  </seek>
  <head-switch basis="published">0.6ms</head-switch>

  <command-overhead basis="assumed">0.2ms</command-overhead>
  <bus-rate basis="assumed">160MB</bus-rate>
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
    <idle basis="assumed">7</idle>
    <seek basis="assumed">11</seek>
    <transfer basis="assumed">10</transfer>
    <standby basis="assumed">2</standby>
    <spin-up basis="assumed">24</spin-up>
    <spin-up-time basis="assumed">15s</spin-up-time>
  </power>
</disk>
