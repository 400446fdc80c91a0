<!-- The derived values are set so that the model gives the figures measured on three such drives,
     which docs/results.md lists. -->
<disk version="1" name="nearline-8t">
  <description>An 8 TB nearline SATA drive</description>
  <source>Measurements of three drives by the ublk-disksim project</source>

  <capacity basis="published">8TB</capacity>
  <!-- One rotation was measured at 8.31 ms. -->
  <rpm basis="published">7220</rpm>
  <surfaces basis="assumed">10</surfaces>
  <zones>
    <count basis="assumed">32</count>
    <sectors-per-track basis="derived">3535</sectors-per-track>
    <inner-ratio basis="derived">0.483</inner-ratio>
  </zones>

  <seek>
    <single basis="assumed">0.8ms</single>
    <average basis="derived">7.65ms</average>
    <full basis="derived">13.7ms</full>
    <write-settle basis="assumed">0.1ms</write-settle>
  </seek>
  <head-switch basis="assumed">0.8ms</head-switch>

  <command-overhead basis="assumed">0.05ms</command-overhead>
  <bus-rate basis="assumed">550MB</bus-rate>
  <buffer>
    <segments basis="assumed">32</segments>
    <segment-size basis="assumed">4MiB</segment-size>
    <read-ahead basis="assumed">2MiB</read-ahead>
  </buffer>
  <write-cache>
    <enabled basis="assumed">on</enabled>
    <size basis="published">85MB</size>
    <entries basis="published">5400</entries>
    <window basis="derived">11</window>
    <entry-time basis="derived">0.44ms</entry-time>
    <idle-wait basis="assumed">5ms</idle-wait>
    <log>
      <largest-write basis="assumed">256KiB</largest-write>
      <append-time basis="derived">9.7ms</append-time>
      <write-time basis="derived">0.06ms</write-time>
    </log>
  </write-cache>
  <queue>
    <depth basis="assumed">32</depth>
    <policy basis="assumed">sptf</policy>
    <ageing basis="assumed">0.01</ageing>
    <deadline basis="derived">2s</deadline>
    <turn basis="derived">0.85s</turn>
  </queue>

  <power>
    <idle basis="assumed">6</idle>
    <seek basis="assumed">10</seek>
    <transfer basis="assumed">9</transfer>
    <standby basis="assumed">1</standby>
    <spin-up basis="assumed">22</spin-up>
    <spin-up-time basis="assumed">20s</spin-up-time>
  </power>
</disk>
