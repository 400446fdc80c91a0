<!-- Two programs read files 4 KiB at a time and work on each piece. Only one has read-ahead. -->
<scenario version="1" disk="cheetah-10k7" luns="2" duration="20s">
  <client name="plain" lun="1" pattern="sequential" think="200us" cache="16M"/>
  <client name="ahead" lun="2" pattern="sequential" think="200us" cache="16M" read-ahead="128K"/>
</scenario>
