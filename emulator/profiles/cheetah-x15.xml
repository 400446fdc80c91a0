<disk version="1" name="cheetah-x15">
  <description>Seagate Cheetah X15, SCSI, 2000</description>
  <source>Wachs et al., Argon: performance insulation for shared storage servers, FAST 2007, Table 1</source>

  <capacity basis="published">18GB</capacity>
  <rpm basis="published">15000</rpm>
  <surfaces basis="assumed">10</surfaces>
  <zones>
    <count basis="assumed">16</count>
    <sectors-per-track basis="published">386</sectors-per-track>
    <inner-ratio basis="assumed">0.75</inner-ratio>
  </zones>

  <seek>
    <single basis="assumed">0.8ms</single>
    <average basis="published">3.9ms</average>
    <full basis="assumed">7.5ms</full>
    <write-settle basis="assumed">0.2ms</write-settle>
  </seek>
  <head-switch basis="published">0.8ms</head-switch>

  <command-overhead basis="assumed">0.2ms</command-overhead>
  <bus-rate basis="assumed">160MB</bus-rate>
  <buffer>
    <segments basis="assumed">14</segments>
    <segment-size basis="assumed">256KiB</segment-size>
    <read-ahead basis="assumed">192KiB</read-ahead>
  </buffer>
  <write-cache>
    <enabled basis="assumed">off</enabled>
    <size basis="assumed">2MiB</size>
    <entries basis="assumed">64</entries>
  </write-cache>
  <queue>
    <depth basis="assumed">64</depth>
    <policy basis="assumed">sptf</policy>
    <ageing basis="assumed">0.01</ageing>
  </queue>

  <power>
    <idle basis="assumed">12</idle>
    <seek basis="assumed">17</seek>
    <transfer basis="assumed">16</transfer>
    <standby basis="assumed">3</standby>
    <spin-up basis="assumed">28</spin-up>
    <spin-up-time basis="assumed">15s</spin-up-time>
  </power>
</disk>
