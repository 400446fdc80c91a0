<scenario version="4" disk="cheetah-10k7" luns="5" duration="24h">
  <client name="a" lun="1" read-fraction="0" rate="0.02" spacing="exponential"
          cache="256M" expiry="10min"/>
  <client name="b" lun="2" read-fraction="0" rate="0.02" spacing="exponential"
          cache="256M" expiry="10min"/>
  <client name="c" lun="3" read-fraction="0" rate="0.02" spacing="exponential"
          cache="256M" expiry="10min"/>
  <client name="d" lun="4" read-fraction="0" rate="0.02" spacing="exponential"
          cache="256M" expiry="10min"/>
  <client name="reader" lun="5" rate="0.0005" spacing="exponential"/>

  <experiment title="Pulling before it sleeps keeps a disk asleep"
              source="Pro-active storage thesis, section 2.4.3">
    <about>
      For a day, four machines each write a page about every 50 s, and hold dirty data for ten
      minutes, as Linux does in laptop mode. A fifth reads a page about twice an hour. The disk
      stops after a minute without work, either by its own timeout or through spin-down.

      The thesis only proposes this, so the workload is our choice. The gain grows with the number
      of writers, whose write-backs would each wake the disk: with three it is just short of half.
      With Linux's usual 30 s of expiry no sleep pays, since this drive needs 15 s to spin up.
    </about>

    <variant name="awake" title="Always spinning"/>
    <variant name="timeout" title="Timeout" drive.power.standby-after="1min"/>
    <variant name="on" title="Spin-down" enable="spin-down" spin-down.timeout="1min"/>
    <live duration="70s"/>

    <measure name="spin-ups" title="Spin-ups" value="energy.spin_ups"/>
    <measure name="watts" title="Power" unit="W" value="energy.watts"/>
    <measure name="dirty" title="Longest dirty" unit="s"
             value="most(clients.a.cache.longest_dirty_s, clients.b.cache.longest_dirty_s,
                         clients.c.cache.longest_dirty_s, clients.d.cache.longest_dirty_s)"/>
    <measure name="read" title="Mean read" unit="ms" value="clients.reader.mean_ms"/>

    <claim name="spin-ups" title="Half the spin-ups of a timeout" paper="Proposed, never built"
           value="100 * spin-ups[on] / spin-ups[timeout]" unit="%" at-most="50"/>
    <claim name="energy" title="Less energy than a timeout" paper="Proposed, never built"
           value="100 * watts[on] / watts[timeout]" unit="%" at-most="99"/>
    <claim name="expiry" title="No data stays dirty for longer than its expiry"
           paper="Proposed, never built" value="dirty[on]" unit="s" at-most="600"/>

    <figure name="spin-ups" kind="bars" y="spin-ups" title="Spin-ups in a day."/>
    <figure name="power" kind="bars" y="watts" title="Mean power."/>
  </experiment>
</scenario>
