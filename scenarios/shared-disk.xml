<!-- A backup streams from the disk that a database uses. The backup starts after 30 s. -->
<scenario version="1" disk="nearline-8t" luns="2" duration="60s">
  <client name="database" lun="1" pattern="zipf" request-size="8K" read-fraction="0.7"
          rate="60" spacing="exponential">
    <region size="200G"/>
  </client>
  <client name="backup" lun="2" pattern="sequential" request-size="1M" depth="2" start="30s"/>
</scenario>
