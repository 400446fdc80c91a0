<disk version="1" name="barracuda-250g">
  <description>Seagate Barracuda, SATA, 2006</description>
  <source>Wachs et al., Argon: performance insulation for shared storage servers, FAST 2007, Table 1</source>

  <capacity basis="published">250GB</capacity>
  <rpm basis="published">7200</rpm>
  <surfaces basis="assumed">4</surfaces>
  <zones>
    <count basis="assumed">16</count>
    <sectors-per-track basis="published">1863</sectors-per-track>
    <inner-ratio basis="assumed">0.55</inner-ratio>
  </zones>

  <seek>
    <single basis="assumed">1ms</single>
    <average basis="published">8.2ms</average>
    <full basis="assumed">17ms</full>
    <write-settle basis="assumed">0.2ms</write-settle>
  </seek>
  <head-switch basis="published">1ms</head-switch>

  <command-overhead basis="assumed">0.15ms</command-overhead>
  <bus-rate basis="assumed">300MB</bus-rate>
  <buffer>
    <segments basis="assumed">14</segments>
    <segment-size basis="assumed">512KiB</segment-size>
    <read-ahead basis="assumed">256KiB</read-ahead>
  </buffer>
  <write-cache>
    <enabled basis="assumed">on</enabled>
    <size basis="assumed">4MiB</size>
    <entries basis="assumed">64</entries>
  </write-cache>
  <queue>
    <depth basis="assumed">32</depth>
    <policy basis="assumed">sptf</policy>
    <ageing basis="assumed">0.01</ageing>
  </queue>

  <power>
    <idle basis="assumed">7</idle>
    <seek basis="assumed">11</seek>
    <transfer basis="assumed">10</transfer>
    <standby basis="assumed">1</standby>
    <spin-up basis="assumed">28</spin-up>
    <spin-up-time basis="assumed">10s</spin-up-time>
  </power>
</disk>
