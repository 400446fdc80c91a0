<!-- A reader suffers each time a writer's cache writes back, unless little is left by then. -->
<scenario version="1" disk="cheetah-10k7" luns="2" duration="2min">
  <client name="reader" lun="1" batch="50" pause="1s"/>
  <client name="writer" lun="2" read-fraction="0" batch="200" pause="3s" cache="256M"/>
</scenario>
