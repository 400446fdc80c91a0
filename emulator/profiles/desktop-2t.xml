<!-- The derived values are set so that the model gives the figures measured on this drive, which
     docs/results.md lists. It has no log, so a flush writes everything in place. -->
<disk version="1" name="desktop-2t">
  <description>Seagate ST2000DM006, a 2 TB desktop SATA drive</description>
  <source>Measurements by the ublk-disksim project</source>

  <capacity basis="published">2TB</capacity>
  <rpm basis="published">7200</rpm>
  <surfaces basis="assumed">6</surfaces>
  <zones>
    <count basis="assumed">32</count>
    <sectors-per-track basis="derived">2085</sectors-per-track>
    <inner-ratio basis="assumed">0.5</inner-ratio>
  </zones>

  <seek>
    <single basis="derived">4ms</single>
    <average basis="derived">13.4ms</average>
    <full basis="derived">25ms</full>
    <write-settle basis="assumed">0.1ms</write-settle>
  </seek>
  <head-switch basis="assumed">1ms</head-switch>

  <command-overhead basis="assumed">0.05ms</command-overhead>
  <bus-rate basis="assumed">550MB</bus-rate>
  <buffer>
    <segments basis="assumed">16</segments>
    <segment-size basis="assumed">2MiB</segment-size>
    <read-ahead basis="assumed">1MiB</read-ahead>
  </buffer>
  <write-cache>
    <enabled basis="assumed">on</enabled>
    <size basis="assumed">32MiB</size>
    <entries basis="derived">64</entries>
    <window basis="derived">4</window>
    <flush-time basis="derived">13.5ms</flush-time>
  </write-cache>
  <queue>
    <depth basis="assumed">32</depth>
    <policy basis="derived">c-look</policy>
    <turn basis="assumed">0.85s</turn>
  </queue>

  <power>
    <idle basis="assumed">5.4</idle>
    <seek basis="assumed">8</seek>
    <transfer basis="assumed">7</transfer>
    <standby basis="assumed">0.8</standby>
    <spin-up basis="assumed">20</spin-up>
    <spin-up-time basis="assumed">10s</spin-up-time>
  </power>
</disk>
