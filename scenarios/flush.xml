<!-- A reader suffers each time a writer's cache writes back. Run it again with the flush app
     enabled, and compare the reader's worst latency. -->
<scenario version="1" disk="cheetah-10k7" luns="2" duration="5min">
  <client name="reader" lun="1" batch="50" pause="1s"/>
  <client name="writer" lun="2" read-fraction="0" batch="200" pause="3s" cache="256M"/>
</scenario>
